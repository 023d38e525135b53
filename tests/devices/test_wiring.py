"""The README's drawing agrees with the firmware's pins."""

import re
from xml.etree import ElementTree

from scopenav.devices.boards.board import SOURCES, find_board

# The Pico's header, from pin 1.
HEADER = (
    "GP0 GP1 GND GP2 GP3 GP4 GP5 GND GP6 GP7 GP8 GP9 GND GP10 GP11 GP12 GP13 GND GP14 GP15 "
    "GP16 GP17 GND GP18 GP19 GP20 GP21 GND GP22 RUN GP26 GP27 GND GP28 VREF 3V3 EN GND VSYS VBUS"
)
WIRES = {
    "receiver TX": "RECEIVER",
    "piezo +": "BUZZER",
    "card MISO": "CARD_IN",
    "card MOSI": "CARD_OUT",
    "card SCK": "CARD_CLOCK",
    "card CS": "CARD_SELECT",
}


def test_each_wire_goes_to_the_pin_that_the_firmware_uses():
    source = (find_board("pico-lcd").folder / "pins.h").read_text()
    pins = dict(re.findall(r"PIN_(\w+) = (\d+)", source))
    drawn = ElementTree.parse(SOURCES / "docs/wiring.svg").findall(".//*[@data-pin]")
    ends = {wire.get("data-to"): HEADER.split()[int(wire.get("data-pin")) - 1] for wire in drawn}
    assert {end: ends.pop(end) for end in WIRES} == {e: f"GP{pins[n]}" for e, n in WIRES.items()}
    assert ends.pop("receiver VCC") == "3V3" and set(ends.values()) == {"GND"}
    for wire in drawn:
        assert wire.get("data-pin") in "".join(wire.itertext())
