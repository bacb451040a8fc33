"""What the user's files say. It holds no code, so that the code which read them can go."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leadline.battery import Profile
    from leadline.config import Config


class Setup:
    def __init__(
        self,
        name: str,
        config: "Config",
        profile: "Profile",
        calibration: dict[str, tuple[float, float]],
        problems: list[tuple[str, str]],
        update_files: list[str],
    ) -> None:
        self.name = name
        self.config = config
        self.profile = profile
        self.calibration = calibration
        # Each alarm, with its cause.
        self.problems = problems
        # The paths in update/.
        self.update_files = update_files
        # Whether the heap lacks room for an update's trial beside all the config's parts.
        self.crowded = False
