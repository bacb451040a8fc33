"""Maps the board-shaped tree onto two top-level packages: `leadline` and `leadline_tools`."""

from setuptools import find_packages, setup

FOLDERS = {
    "leadline": "lib/leadline",
    "leadline_tools": "tools",
    "leadline_tools.board": ".",
    "leadline_tools.board.firmware": "firmware",
}

packages = list(FOLDERS)
for package, folder in FOLDERS.items():
    if folder != ".":
        packages += [f"{package}.{name}" for name in find_packages(folder)]

setup(
    packages=packages,
    package_dir=FOLDERS,
    include_package_data=False,
    package_data={
        "leadline_tools": ["dashboard/static/**/*"],
        "leadline_tools.board.firmware": ["page/static/**/*"],
    },
)
