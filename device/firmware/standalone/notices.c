#include "controls.h"
#include "parts.h"

#define RED 0xF800u
#define BLUE 0x001Fu
#define WHITE 0xFFFFu
enum { COLUMNS = 32, ROWS = 5, MARGIN_ROWS = 2, SCALE = BOARD_SCREEN_WIDTH / COLUMNS + 1 };

static const uint32_t word_ram[ROWS] = {0x01C31100, 0x01249B00, 0x01C79500, 0x01449100, 0x01249100};
static const uint32_t word_size[ROWS] = {0x03BBCF00, 0x04104800, 0x03108E00, 0x00910800,
                                         0x073BCF00};
static const uint32_t word_port[ROWS] = {0x0719CF80, 0x04A52200, 0x0725C200, 0x04254200,
                                         0x04192200};

/* Fills the screen down to `height`. */
static void show_word(const uint32_t *word, uint16_t ground, uint32_t height) {
    uint16_t pixels[COLUMNS * SCALE];
    for (uint32_t y = 0; y < height && y < BOARD_SCREEN_HEIGHT; y++) {
        const uint32_t row = y / SCALE - MARGIN_ROWS, bits = row < ROWS ? word[row] : 0;
        for (uint32_t x = 0; y % SCALE == 0 && x < COLUMNS * SCALE; x++)
            pixels[x] = bits << x / SCALE >> (COLUMNS - 1) ? WHITE : ground;
        board_screen_show(y, 1, pixels);
    }
}

/* Either screen_ram_bytes is too small, or the navigator has no such screen. */
void show_failure(int status) {
    show_word(status == SNAV_OUT_OF_MEMORY ? word_ram : word_size, RED, BOARD_SCREEN_HEIGHT);
}

/* Only a band, which is drawn before the serial buffer can fill. */
void show_loan(void) {
    show_word(word_port, BLUE, (ROWS + 2 * MARGIN_ROWS) * SCALE);
}
