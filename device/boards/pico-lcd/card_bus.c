/* The card's bus: SPI0. */
#include "pins.h"
#include "pl022.h"
#include "spi.h"

/* Half of what a card allows, for the sake of loose wires. */
#define FAST_HZ 12500000u
#define SLOW_HZ 400000u

static uint8_t exchange(uint8_t byte) {
    SPI_DATA(SPI0) = byte;
    while (!(SPI_STATUS(SPI0) & SPI_HAS_RECEIVED)) {
    }
    return (uint8_t)SPI_DATA(SPI0);
}

void spi_select(void) {
    PINS_CLEAR = 1u << PIN_CARD_SELECT;
}

void spi_release(void) {
    PINS_SET = 1u << PIN_CARD_SELECT;
}

void spi_send(uint8_t byte) {
    exchange(byte);
}

uint8_t spi_receive(void) {
    return exchange(0xFF);
}

/* A card is always started slowly, so this also starts the port. */
void spi_set_fast(int is_fast) {
    if (!is_fast) {
        restart_blocks(BLOCK_SPI0);
        make_output(PIN_CARD_SELECT, 1);
        pull_up(PIN_CARD_IN, FUNCTION_SPI); /* so that a missing card reads as an idle one */
        PIN_FUNCTION(PIN_CARD_CLOCK) = PIN_FUNCTION(PIN_CARD_OUT) = FUNCTION_SPI;
    }
    pl022_configure(SPI0, 8, is_fast ? FAST_HZ : SLOW_HZ);
}
