/* What a board gives to sd_card.c or spi_nor.c, which then implement its storage.
 * The bus is in mode 0, with the most significant bit first. */
#ifndef SPI_H
#define SPI_H

#include <stdint.h>

void spi_select(void);
void spi_release(void);
void spi_send(uint8_t byte);
/* For a card, this must send 0xFF meanwhile. */
uint8_t spi_receive(void);

/* For a card only: 100 to 400 kHz while it starts, then up to 25 MHz. */
void spi_set_fast(int is_fast);

#endif
