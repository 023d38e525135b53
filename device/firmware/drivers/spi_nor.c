/* Storage on SPI NOR flash with 4 KiB sectors, from BOARD_STORAGE_OFFSET to the chip's end. */
#include "board.h"
#include "spi.h"

#define PAGE_BYTES 256u

enum { READ_STATUS = 0x05, WRITE_ENABLE = 0x06, READ_ID = 0x9F, STATUS_BUSY = 0x01 };
enum { MACRONIX = 0xC2 };

/* Each operation's opcode with an address of three bytes, and with one of four. The latter work
 * in whichever address mode the boot ROM left the chip. */
static const uint8_t READ[2] = {0x03, 0x13};
static const uint8_t PROGRAM_PAGE[2] = {0x02, 0x12};
static const uint8_t ERASE_SECTOR[2] = {0x20, 0x21};

/* A W25Q takes at most 400 ms to erase a sector. */
#define PATIENCE (2 * BOARD_TICKS_PER_SECOND)

static int has_long_addresses;

static void begin(const uint8_t opcodes[2], uint32_t offset) {
    spi_select();
    spi_send(opcodes[has_long_addresses]);
    for (int shift = has_long_addresses ? 24 : 16; shift >= 0; shift -= 8)
        spi_send((uint8_t)((BOARD_STORAGE_OFFSET + offset) >> shift));
}

static int wait_until_ready(void) {
    const uint32_t start = board_ticks();
    for (;;) {
        const int is_late = board_ticks() - start > PATIENCE;
        spi_select();
        spi_send(READ_STATUS);
        const uint8_t status = spi_receive();
        spi_release();
        if (!(status & STATUS_BUSY))
            return 0;
        if (is_late)
            return -1;
    }
}

static void enable_write(void) {
    spi_select();
    spi_send(WRITE_ENABLE);
    spi_release();
}

/* Returns the size's logarithm. The id's last byte is just that, up to 0x19 for 32 MiB. */
static unsigned size_bits_of(uint8_t maker, uint8_t code) {
    if (maker == MACRONIX && code >= 0x30) /* its parts for 1.8 V, the MX25U and MX66U */
        return code - 0x20u;
    /* Most makers go on with 0x20, as if the digits were decimal. */
    return code >= 0x20 ? code - 6u : code;
}

uint32_t board_storage_open(void) {
    if (wait_until_ready()) /* a reset does not stop an erase */
        return 0;
    spi_select();
    spi_send(READ_ID);
    const uint8_t maker = spi_receive();
    spi_receive(); /* the type */
    const unsigned size_bits = size_bits_of(maker, spi_receive());
    spi_release();
    if (size_bits > 31 || 1u << size_bits <= BOARD_STORAGE_OFFSET)
        return 0;
    has_long_addresses = size_bits > 24;
    return (1u << size_bits) - BOARD_STORAGE_OFFSET;
}

int board_storage_read(uint32_t offset, void *buffer, uint32_t size) {
    uint8_t *bytes = buffer;
    begin(READ, offset);
    while (size--)
        *bytes++ = spi_receive();
    spi_release();
    return 0;
}

int board_storage_erase(uint32_t offset) {
    enable_write();
    begin(ERASE_SECTOR, offset);
    spi_release();
    return wait_until_ready();
}

int board_storage_program(uint32_t offset, const uint32_t *data) {
    const uint8_t *bytes = (const uint8_t *)data;
    for (uint32_t done = 0; done < BOARD_PROGRAM_BYTES; done += PAGE_BYTES) {
        enable_write();
        begin(PROGRAM_PAGE, offset + done);
        for (uint32_t i = 0; i < PAGE_BYTES; i++)
            spi_send(bytes[done + i]);
        spi_release();
        if (wait_until_ready())
            return -1;
    }
    return 0;
}
