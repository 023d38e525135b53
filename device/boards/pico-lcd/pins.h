/* A Pico with Waveshare's Pico-LCD-1.3. The receiver, the card and the buzzer take pins that it
 * leaves free. */
#ifndef PINS_H
#define PINS_H

enum {
    PIN_CARD_IN = 4,
    PIN_RECEIVER = 5,
    PIN_CARD_CLOCK = 6,
    PIN_CARD_OUT = 7,
    PIN_BUZZER = 14,
    PIN_CARD_SELECT = 22
};

enum {
    PIN_SCREEN_IS_DATA = 8,
    PIN_SCREEN_SELECT = 9,
    PIN_SCREEN_CLOCK = 10,
    PIN_SCREEN_OUT = 11,
    PIN_SCREEN_RUN = 12, /* low to reset */
    PIN_BACKLIGHT = 13
};

#endif
