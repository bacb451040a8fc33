"""The builds of docs/builds.md: what their configs cannot say, which is the parts' names.

Why these parts, from excerpts of their makers' datasheets:

| Part | Stands | Meets here |
|---|---|---|
| INA228 | -0.3 to 85 V, ±164 mV | 68 V. A short of over 3 kA goes below -0.3 V, hence the 10 Ω |
| AP63203, AP63205 | 3.8 to 32 V, 2 A; idles on 22 µA | 16 V |
| R-78HB5.0-0.5 | 9 to 72 V, 0.5 A | 68 V, and the 0.5 A that an ESP32 asks for |
| DK1a-L2-12V | 10 A at 30 V DC | 8 A, and a cold 36-cell panel's 25 V |
| G6EK-134P | 2 A at 30 V DC; 220 V at most | A remote input's milliamps |
| EV200, by the CAP200's sheet | 500 A; its coil takes 1.3 A for 130 ms | 24 A at 68 V |
| AQV257 | 200 V, 250 mA | A remote input |
| AO3400A | 30 V, 5.7 A, from 2.5 V on the gate | 16 V, 40 mA |
| IRL540N | 100 V, 36 A | 68 V, 1.3 A |
| KLKD | 600 V DC, 50 kA | 68 V |

The other fuses' ratings are those that installers quote: MRBF 58 V, and 10 kA at 14 V; Class T
20 kA at 125 V; blade, MIDI and MEGA 32 V. An inverter maker's manual pairs 35 mm² with 125 A, and
50 mm² with 150 to 250 A.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Branch:
    """A charger or a load, with the fuse and the cable that feed it."""

    name: str
    fuse: str
    cable: str
    # Switched by its remote on/off input, and not in its plus lead.
    remote: bool = False


@dataclass(frozen=True)
class Build:
    example: str
    picture: str
    main_fuse: str
    main_cable: str
    node_fuse: str
    charger: Branch
    loads: tuple[Branch, ...]
    converter: str
    capacitors: str
    latching_relay: str
    coil_supply: str
    contactor: str = ""
    # A module on a 3.3 V converter, with no USB chip, regulator or LED to feed.
    bare: bool = False


BUILDS = (
    Build(
        example="cabin-12v-1kw",
        picture="wiring-cabin.svg",
        main_fuse="200 A MRBF",
        main_cable="50 mm²",
        node_fuse="1 A blade",
        charger=Branch("Charge controller", "60 A MRBF", "16 mm²", remote=True),
        loads=(Branch("1,000 W inverter", "", "50 mm²", remote=True),),
        converter="AP63205",
        capacitors="",
        latching_relay="G6EK-134P",
        coil_supply="5 V",
    ),
    Build(
        example="bank-48v",
        picture="wiring-48v.svg",
        main_fuse="125 A Class T",
        main_cable="35 mm²",
        node_fuse="2 A KLKD",
        charger=Branch("Charge controller", "60 A Class T", "16 mm²", remote=True),
        loads=(
            Branch("3,000 W inverter", "", "35 mm²", remote=True),
            Branch("48 V loads", "30 A KLKD", "6 mm²"),
        ),
        converter="R-78HB5.0-0.5",
        capacitors="10 µF, 100 V across IN, and 100 µF across OUT",
        latching_relay="G6EK-134P",
        coil_supply="5 V",
        contactor="EV200",
    ),
    Build(
        example="frugal-12v",
        picture="wiring-frugal.svg",
        main_fuse="10 A blade",
        main_cable="1.5 mm²",
        node_fuse="1 A blade",
        charger=Branch("Charge controller", "", "1.5 mm²"),
        loads=(Branch("Load", "", "1.5 mm²"),),
        converter="AP63203",
        capacitors="22 µF and 100 nF at the ESP32's 3V3 pin",
        latching_relay="DK1a-L2-12V",
        coil_supply="BATTERY",
        bare=True,
    ),
)
