#include "controls.h"
#include "parts.h"

#define RED 0xF800u
#define WHITE 0xFFFFu
enum { COLUMNS = 32, ROWS = 5 };

/* "RAM" if screen_ram_bytes is too small, and "SIZE" if the navigator has no such screen. */
static const uint32_t words[2][ROWS] = {
    {0x01C31100, 0x01249B00, 0x01C79500, 0x01449100, 0x01249100},
    {0x03BBCF00, 0x04104800, 0x03108E00, 0x00910800, 0x073BCF00},
};

void show_failure(int status) {
    const uint32_t *word = words[status != SNAV_OUT_OF_MEMORY];
    const uint32_t scale = BOARD_SCREEN_WIDTH / COLUMNS + 1;
    uint16_t pixels[BOARD_SCREEN_WIDTH];
    for (uint32_t y = 0; y < BOARD_SCREEN_HEIGHT; y++) {
        const uint32_t row = y / scale - 2;
        for (uint32_t x = 0; x < BOARD_SCREEN_WIDTH; x++)
            pixels[x] = row < ROWS && word[row] << x / scale >> (COLUMNS - 1) ? WHITE : RED;
        board_screen_show(y, 1, pixels);
    }
}
