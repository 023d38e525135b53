"""Prints the next turn for each fix. The pins suit an ESP32 DevKit."""

import time

import machine
import vfs

import scopenav

DESTINATION = "45.0075,-29.9"  # on the demo map

ram = bytearray(32 * 1024)  # first, while the heap is in one piece
# The Pico has no machine.SDCard: mount the sdcard package's, or keep the map in flash.
vfs.mount(machine.SDCard(slot=2, sck=18, miso=19, mosi=23, cs=5), "/sd")
uart = machine.UART(1, 9600, rx=32, tx=33, rxbuf=1024)

with scopenav.Map("/sd/map.snav", ram) as roads:
    follower = roads.follow(DESTINATION)
    receiver = scopenav.Nmea()
    quiet_ms = 0
    while True:
        time.sleep_ms(20)
        quiet_ms += 20
        if quiet_ms % 5000 == 0:
            print("waiting for a fix")
        for fix in receiver.read(uart.read()):
            quiet_ms = 0
            try:
                now = follower.update(fix.position, fix.heading)
            except scopenav.RouteError as error:
                print(error.status)  # the next fix tries again
                continue
            if now.state == "on_route":
                print("In", int(now.distance_to_next_m), "m:", now.next.type, now.next.name)
            else:
                print(now.state)
