"""What `?` prints, by the flag that answers the question."""

EXPLANATIONS = {
    "battery": (
        "Read the label. Lead-acid that can be topped up with water is flooded; a sealed one says "
        "AGM or gel, and if it says only VRLA or SLA it is nearly always AGM. Lithium of 12.8, "
        "25.6 or 51.2 V is lifepo4 (LFP). Packs of 3.7 V a cell are li-ion if their cells are "
        "round, and lipo if they are pouches. One kind's limits ruin another, so do not guess."
    ),
    "volts": (
        "What the label says, and not what a meter reads. Batteries in series add up: two of 12 V "
        "make 24. In parallel they do not. A lithium pack may also be given as 3S or 4S."
    ),
    "bms": (
        "A LiFePO4 battery in a closed case with two posts has a BMS inside, which disconnects it "
        "in trouble. So has a pack to which you fitted one. Say no for up to four bare cells: the "
        "node then watches each through its own wire, and disconnects them at any doubt."
    ),
    "capacity_ah": (
        "Batteries in parallel add up: two of 100 Ah make 200. In series they do not. If lead-acid "
        "has several figures, take that for 20 hours (C20). You may also type 2200mAh or 1280Wh."
    ),
    "charger": (
        "With solar, the node knows that no charge comes at night, and checks its sensor's zero "
        "then. Say mains for anything that can charge in the dark, such as wind or an engine, even "
        "if you have panels too."
    ),
    "largest_load": (
        "All that can be on at once. For an inverter, give its rated watts, such as 1000W; its "
        "losses are added for you. This decides the sensor, and what can switch the load. If you "
        "are unsure, it is taken as a sixth of the capacity: 16 A for 100 Ah."
    ),
    "largest_charger": (
        "The panels' watts together, such as 400W, or the amps on the controller or the charger, "
        "such as 30A. Add up all that can charge at once. If you are unsure, it is taken as a "
        "sixth of the capacity."
    ),
    "board": (
        "It is printed on the module's metal can. ESP32-WROOM and ESP32-WROVER are esp32. It "
        "decides which pins can be used. An S2, C6 or ESP8266 will not do."
    ),
    "frugal": (
        "An ordinary node on Wi-Fi empties a 12 V 7 Ah battery in about four days. "
        "The frugal one sleeps between readings and reports every 15 minutes. It needs a bare "
        "module, a low-quiescent converter, a shunt and latching relays, and has no screen "
        "(docs/builds.md)."
    ),
    "sensor": (
        "An ACS712 is a cheap module for 5, 20 or 30 A: one goes in the charger's lead and one in "
        "the load's. A shunt is a block of metal in the battery's lead, for any current, and is "
        "more exact. It is read by an INA226 (up to 36 V), or an INA228 or INA238 (85 V). hall is "
        "any other sensor with a voltage output. With none, the SoC is a rough guess."
    ),
    "shunt": (
        "Its amps and millivolts are stamped on its side, such as 500A/50mV. If you have none yet, "
        "buy the one in brackets: a shunt should carry at most two thirds of its rating for long. "
        "A module's own R100 is 0.1 ohm, and good for only 0.75 A."
    ),
    "shunt_side": (
        "The usual place is the minus lead, with nothing else on the battery's minus post. The "
        "node's ground then goes to the shunt's other end. In the plus lead, both sense wires "
        "need a fuse."
    ),
    "mv_per_a": (
        'Its datasheet calls this "sensitivity": 20 for an ACS758-100B. One sensor that reads both '
        "ways goes in the battery's lead. If its zero is not half its supply, add current.zero_v "
        "to the file."
    ),
    "relays": (
        "The node can cut the load before the battery is flat, and the charger when it is full or "
        "in danger. With none it is a monitor: it raises alarms, and cuts nothing."
    ),
    "load_switch": (
        "remote is the two small on/off terminals that most inverters have, closed by a little "
        "latching relay: the best way, if the inverter is the load. A contactor breaks the whole "
        "current, and takes about 2 W day and night. Say relay only if yours is rated for these "
        "amps and volts in DC. With none, the node only warns."
    ),
    "charge_switch": (
        "remote is the on/off terminals that some controllers and chargers have. A contactor "
        "breaks the panel's lead, and takes about 2 W day and night. Say relay only if yours is "
        "rated for these amps and volts in DC. none leaves charging to a controller that you trust."
    ),
    "relay_level": (
        "Give the module 5 V, and touch IN to ground. If it clicks, it is low. If it has a jumper "
        "marked H and L, put that on H, and say high."
    ),
    "relay_drive": (
        "A transistor and two resistors go between the pin and IN, as docs/hardware.md draws under "
        '"Relay modules". Say optocoupler only if the module has a JD-VCC jumper: take that off, '
        "and give VCC 3.3 V and JD-VCC 5 V."
    ),
    "floats": (
        "Nearly every charge controller floats: its manual gives a float voltage, about 13.6 V for "
        "each 12 V. For LiFePO4, say yes only if it is set for that, with no equalising: a "
        "lead-acid setting holds it too high. With yes, the node leaves it connected (the policy "
        "standby). Otherwise, or if you are unsure, the node cuts it off at 100 % and lets it "
        "back at 70 % (the policy cycle)."
    ),
    "midpoint": (
        "Batteries in series age apart, and the bank's voltage hides it. With a fused wire from "
        "the link in the middle to an ADS1115, the node warns when the halves differ. It is "
        "optional."
    ),
    "display": "ssd1306 is the small 128 × 64 OLED. The others are 16 × 2 and 20 × 4 LCDs on I2C.",
    "log": (
        "flash keeps about three days in the board itself, and sd about seven months on a card. "
        "`leadline pull` fetches it, for `leadline replay` or a spreadsheet."
    ),
    "page": (
        "The node serves a page with its readings, a chart, settings and commands. It needs no "
        "internet and no other computer. With no Wi-Fi, the node keeps a network of its own open "
        "for the phone, which takes about as much current as joining one."
    ),
    "setup_button": (
        "Holding the board's BOOT button opens the node's own Wi-Fi for ten minutes, behind a "
        "password. A phone can then see the page, and pick the network and the broker, with no "
        "cable. It takes no current until then."
    ),
    "updates": (
        "`leadline flash --node` can then send new firmware and settings through the broker. The "
        "node takes only what this computer has signed, and goes back if the new one fails."
    ),
    "wifi_ssid": (
        "The name of a 2.4 GHz network. The node protects the battery without one. With one, it "
        "shows its page there, or sends its readings to a broker for Home Assistant or the "
        "dashboard."
    ),
    "home_assistant": (
        "The node then appears there by itself, with its sensors and alarms. Home Assistant needs "
        "its MQTT integration, and a broker such as its Mosquitto add-on."
    ),
    "broker": (
        "The computer that runs `leadline dashboard` or Mosquitto, such as 192.168.1.10. Add :PORT "
        "unless it is 1883. It cannot be localhost, which to the node is the node itself."
    ),
    "mqtt_user": (
        "The name with which the node logs in to the broker. `leadline dashboard` shows its own "
        "as it starts. Home Assistant's add-on takes any of Home Assistant's users."
    ),
    "name": "It tells this node from others. Call it shed, and its page is at shed.local.",
}
