/* The ST7789 on SPI1. The commands have its data sheet's names. */
#include "controls.h"
#include "pins.h"
#include "pl022.h"
#include "pwm.h"

/* Half of what the chip allows: 30 ms for a frame. */
#define SCREEN_HZ 31250000u
/* After a reset, and after leaving sleep. */
#define SETTLING_MS 120
/* A fifth of the light can still be read, and 2 kHz does not flicker on a moving handlebar. */
#define DIM_PERIOD_US 500
#define DIM_LIT_US 100

enum { SLPOUT = 0x11, INVON = 0x21, DISPON = 0x29, CASET = 0x2A, RASET = 0x2B, RAMWR = 0x2C };
enum { MADCTL = 0x36, COLMOD = 0x3A };
/* The joystick is then on the left, and the glass shows the memory from its start. */
enum { TURNED = 0x70, SIXTEEN_BITS = 0x55 };

static void drain(void) {
    while (SPI_STATUS(SPI1) & SPI_BUSY) {
    }
}

static void send_command(uint8_t command, uint32_t argument_bits) {
    pl022_configure(SPI1, 8, SCREEN_HZ);
    PINS_CLEAR = 1u << PIN_SCREEN_IS_DATA | 1u << PIN_SCREEN_SELECT;
    SPI_DATA(SPI1) = command;
    drain();
    PINS_SET = 1u << PIN_SCREEN_IS_DATA;
    if (argument_bits == 16)
        pl022_configure(SPI1, 16, SCREEN_HZ);
}

static void end_command(void) {
    drain();
    PINS_SET = 1u << PIN_SCREEN_SELECT;
}

static void order(uint8_t command) {
    send_command(command, 8);
    end_command();
}

static void set(uint8_t command, uint8_t value) {
    send_command(command, 8);
    SPI_DATA(SPI1) = value;
    end_command();
}

static void set_range(uint8_t command, uint32_t first, uint32_t count) {
    send_command(command, 16);
    SPI_DATA(SPI1) = first;
    SPI_DATA(SPI1) = first + count - 1;
    end_command();
}

static void reset_screen(void) {
    restart_blocks(BLOCK_SPI1);
    make_output(PIN_BACKLIGHT, 0);
    make_output(PIN_SCREEN_SELECT, 1);
    make_output(PIN_SCREEN_IS_DATA, 1);
    make_output(PIN_SCREEN_RUN, 0);
    PIN_FUNCTION(PIN_SCREEN_CLOCK) = PIN_FUNCTION(PIN_SCREEN_OUT) = FUNCTION_SPI;
    spin(CPU_HZ / 50000); /* 10 us are needed */
    PINS_SET = 1u << PIN_SCREEN_RUN;
}

int board_screen_wake(uint32_t now_ms) {
    static enum { UNTOUCHED, ASLEEP, WAKING, AWAKE } stage;
    static uint32_t since_ms;
    if (stage == AWAKE || (stage != UNTOUCHED && now_ms - since_ms <= SETTLING_MS))
        return stage == AWAKE;
    if (stage == UNTOUCHED) {
        reset_screen();
    } else if (stage == ASLEEP) {
        order(SLPOUT);
    } else {
        set(MADCTL, TURNED);
        set(COLMOD, SIXTEEN_BITS);
        order(INVON); /* this glass shows true colours so */
        order(DISPON);
    }
    since_ms = now_ms;
    return ++stage == AWAKE;
}

void board_screen_dim(int is_dimmed) {
    if (is_dimmed)
        pwm_start(PIN_BACKLIGHT, DIM_PERIOD_US, DIM_LIT_US);
    else
        pwm_stop(PIN_BACKLIGHT);
}

void board_screen_show(uint32_t top, uint32_t rows, const uint16_t *pixels) {
    set_range(CASET, 0, BOARD_SCREEN_WIDTH);
    set_range(RASET, top, rows);
    send_command(RAMWR, 16);
    for (const uint16_t *end = pixels + rows * BOARD_SCREEN_WIDTH; pixels < end; pixels++) {
        while (!(SPI_STATUS(SPI1) & SPI_HAS_ROOM)) {
        }
        SPI_DATA(SPI1) = *pixels;
    }
    end_command();
    /* Until the first frame is whole, the screen holds noise. */
    if (top + rows == BOARD_SCREEN_HEIGHT)
        PINS_SET = 1u << PIN_BACKLIGHT;
}
