/* An SD card in SPI mode: SDSC of either version, SDHC and SDXC. The names are
 * those of the SD Physical Layer Simplified Specification. */
#include "board.h"
#include "spi.h"

#define SECTOR_BYTES 512u
#define CSD_BYTES 16u
/* Offsets in storage have 32 bits, so the rest of a larger card is left alone. */
#define MOST_SECTORS 0x7FF800u

enum {
    GO_IDLE_STATE = 0,
    SEND_IF_COND = 8,
    SEND_CSD = 9,
    SET_BLOCKLEN = 16,
    READ_SINGLE_BLOCK = 17,
    WRITE_BLOCK = 24,
    SD_SEND_OP_COND = 41,
    APP_CMD = 55,
    READ_OCR = 58
};
enum { R1_IDLE = 0x01, R1_ILLEGAL_COMMAND = 0x04, R1_ABSENT = 0x80 };
enum { START_BLOCK = 0xFE, DATA_RESPONSE_MASK = 0x1F, DATA_ACCEPTED = 0x05, BUS_IDLE = 0xFF };
enum { CRC7 = 0x09 << 9, CRC16 = 0x1021, COMMAND_START = 0x40, COMMAND_END = 0x01 };
#define VOLTAGE_AND_PATTERN 0x1AAu
#define HIGH_CAPACITY (1u << 30)

/* The specification allows 100 ms to read and 500 ms to write. */
#define PATIENCE BOARD_TICKS_PER_SECOND
/* It allows 1 s to start, but real cards take longer, and SdFat gives them 2. */
#define PATIENCE_TO_START (2u * BOARD_TICKS_PER_SECOND)

static int is_high_capacity; /* addressed by sector, not by byte */

static int wait_until_ready(void) {
    const uint32_t start = board_ticks();
    while (spi_receive() != BUS_IDLE)
        if (board_ticks() - start > PATIENCE)
            return -1;
    return 0;
}

/* The card lets go of its output only on further clocks. */
static int finish(int result) {
    spi_release();
    spi_receive();
    return result;
}

/* The specification lets a card in SPI mode ignore these, but some check them all the same. A
 * CRC of fewer than 16 bits comes out in the highest ones. */
static uint16_t crc_of(const uint8_t *bytes, uint32_t size, uint16_t polynomial) {
    uint32_t crc = 0;
    while (size--) {
        crc ^= (uint32_t)*bytes++ << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc & 0x8000 ? polynomial : 0);
    }
    return (uint16_t)crc;
}

static void send_all(const uint8_t *bytes, uint32_t size) {
    while (size--)
        spi_send(*bytes++);
}

/* Sends a command and returns its R1, with the card still selected. */
static uint8_t command(uint8_t index, uint32_t argument) {
    const uint8_t token[] = {COMMAND_START | index, (uint8_t)(argument >> 24),
                             (uint8_t)(argument >> 16), (uint8_t)(argument >> 8),
                             (uint8_t)argument};
    uint8_t r1 = R1_ABSENT;
    finish(0);
    spi_select();
    /* Until it is in SPI mode, a card may hold its output low. */
    if (index != GO_IDLE_STATE && wait_until_ready())
        return r1;
    send_all(token, sizeof token);
    spi_send((uint8_t)(crc_of(token, sizeof token, CRC7) >> 8 | COMMAND_END));
    for (int i = 0; i < 10 && r1 & R1_ABSENT; i++)
        r1 = spi_receive();
    return r1;
}

static uint32_t receive_word(void) {
    uint32_t word = 0;
    for (int i = 0; i < 4; i++)
        word = word << 8 | spi_receive();
    return word;
}

/* Receives a block of `total` bytes and keeps `size` of them, from `first`. Its CRC is dropped,
 * since everything that is stored has a checksum of its own. */
static int receive_block(uint32_t total, uint32_t first, uint8_t *buffer, uint32_t size) {
    const uint32_t start = board_ticks();
    uint8_t token;
    while ((token = spi_receive()) == BUS_IDLE && board_ticks() - start <= PATIENCE) {
    }
    if (token != START_BLOCK)
        return -1;
    for (uint32_t i = 0; i < total + 2; i++) {
        const uint8_t byte = spi_receive();
        if (i - first < size)
            buffer[i - first] = byte;
    }
    return 0;
}

static int start_card(void) {
    uint8_t r1 = R1_ABSENT;
    spi_set_fast(0);
    spi_release();
    for (int i = 0; i < 64; i++) /* 1 ms and 74 clocks after power comes */
        spi_receive();
    for (int i = 0; i < 10 && r1 != R1_IDLE; i++)
        r1 = command(GO_IDLE_STATE, 0);
    if (r1 != R1_IDLE)
        return -1;

    const int is_version_2 = !(command(SEND_IF_COND, VOLTAGE_AND_PATTERN) & R1_ILLEGAL_COMMAND);
    if (is_version_2 && (receive_word() & 0xFFF) != VOLTAGE_AND_PATTERN)
        return -1;
    const uint32_t start = board_ticks();
    do {
        command(APP_CMD, 0);
        r1 = command(SD_SEND_OP_COND, is_version_2 ? HIGH_CAPACITY : 0);
    } while (r1 == R1_IDLE && board_ticks() - start <= PATIENCE_TO_START);
    if (r1)
        return -1;

    is_high_capacity = 0;
    if (is_version_2) {
        if (command(READ_OCR, 0) & ~R1_IDLE)
            return -1;
        is_high_capacity = (receive_word() & HIGH_CAPACITY) != 0;
    }
    return is_high_capacity || !command(SET_BLOCKLEN, SECTOR_BYTES) ? 0 : -1;
}

static uint32_t csd_field(const uint8_t *csd, unsigned high_bit, unsigned low_bit) {
    uint32_t value = 0;
    for (unsigned bit = high_bit + 1; bit-- > low_bit;)
        value = value << 1 | (csd[CSD_BYTES - 1 - bit / 8] >> bit % 8 & 1);
    return value;
}

static uint32_t count_sectors(const uint8_t *csd) {
    if (csd_field(csd, 127, 126))                   /* CSD_STRUCTURE */
        return (csd_field(csd, 69, 48) + 1) * 1024; /* C_SIZE */
    /* C_SIZE, C_SIZE_MULT and READ_BL_LEN */
    const uint32_t blocks = (csd_field(csd, 73, 62) + 1) << (csd_field(csd, 49, 47) + 2);
    const uint32_t block_bits = csd_field(csd, 83, 80);
    return block_bits < 9 ? 0 : blocks << (block_bits - 9);
}

uint32_t board_card_open(void) {
    uint8_t csd[CSD_BYTES];
    if (finish(start_card() || command(SEND_CSD, 0) || receive_block(CSD_BYTES, 0, csd, CSD_BYTES)))
        return 0;
    spi_set_fast(1);
    return count_sectors(csd);
}

static uint32_t address_of(uint32_t sector) {
    return is_high_capacity ? sector : sector * SECTOR_BYTES;
}

int board_card_read(uint32_t sector, uint32_t offset, void *buffer, uint32_t size) {
    const int has_failed = command(READ_SINGLE_BLOCK, address_of(sector)) ||
                           receive_block(SECTOR_BYTES, offset, buffer, size);
    return finish(has_failed ? -1 : 0);
}

#if !BOARD_CARD_IS_EXTRA /* the card is also the storage, used raw */

uint32_t board_storage_open(void) {
    const uint32_t sectors = board_card_open();
    const uint32_t bytes = (sectors < MOST_SECTORS ? sectors : MOST_SECTORS) * SECTOR_BYTES;
    return bytes - bytes % BOARD_BLOCK_BYTES;
}

int board_storage_read(uint32_t offset, void *buffer, uint32_t size) {
    uint8_t *bytes = buffer;
    while (size) {
        const uint32_t first = offset % SECTOR_BYTES;
        const uint32_t count = size < SECTOR_BYTES - first ? size : SECTOR_BYTES - first;
        if (board_card_read(offset / SECTOR_BYTES, first, bytes, count))
            return -1;
        offset += count;
        bytes += count;
        size -= count;
    }
    return 0;
}

int board_storage_erase(uint32_t offset) {
    (void)offset; /* a card erases for itself */
    return 0;
}

int board_storage_program(uint32_t offset, const uint32_t *data) {
    const uint8_t *bytes = (const uint8_t *)data;
    const uint16_t crc = crc_of(bytes, SECTOR_BYTES, CRC16);
    if (command(WRITE_BLOCK, address_of(offset / SECTOR_BYTES)))
        return finish(-1);
    spi_send(BUS_IDLE);
    spi_send(START_BLOCK);
    send_all(bytes, SECTOR_BYTES);
    spi_send((uint8_t)(crc >> 8));
    spi_send((uint8_t)crc);
    const int is_accepted = (spi_receive() & DATA_RESPONSE_MASK) == DATA_ACCEPTED;
    return finish(wait_until_ready() || !is_accepted ? -1 : 0);
}

#endif
