#include "standalone.h"

#include "controls.h"
#include "files.h"
#include "scopenav_navigator.h"

#define TICKS_PER_MS (BOARD_TICKS_PER_SECOND / 1000)
#define FRAME_MS 100
/* A key counts once it has been steady for so long. The joystick then repeats. */
#define STEADY_MS 10
#define FIRST_REPEAT_MS 400
#define REPEAT_MS 140
#define REPEATING_KEYS 0x0Fu
/* A receiver speaks at least once a second, so its rate is wrong after so long without sense. */
#define NOISE_MS 2000
#define LINE_END_BYTES 2

static const uint32_t rates[] = {9600, 38400, 115200, 4800, 57600, 19200};

/* The interrupt alone moves `in`, and the main loop `out`. */
typedef struct ring {
    uint16_t in;
    uint16_t out;
    uint8_t bytes[1024];
} ring;

static volatile ring from_receiver, from_keys;

static snav_navigator *navigator;
static navigator_files maps;
static uint64_t trip_ram[BOARD_TRIP_RAM_BYTES / 8], screen_ram[BOARD_SCREEN_RAM_BYTES / 8];

static void put(volatile ring *queue, uint32_t byte) {
    if ((uint16_t)(queue->in - queue->out) < sizeof queue->bytes) {
        queue->bytes[queue->in % sizeof queue->bytes] = (uint8_t)byte;
        queue->in++;
    }
}

static int get(volatile ring *queue) {
    if (queue->out == queue->in)
        return -1;
    const uint8_t byte = queue->bytes[queue->out % sizeof queue->bytes];
    queue->out++;
    return byte;
}

static void scan_keys(void) {
    static uint32_t last, settled, held_ms;
    const uint32_t now = board_keys();
    uint32_t pressed = 0;
    held_ms = now == last ? held_ms + CONTROLS_TICK_MS : 0;
    last = now;
    if (held_ms == STEADY_MS) {
        pressed = now & ~settled;
        settled = now;
    } else if (held_ms == FIRST_REPEAT_MS) {
        pressed = now & REPEATING_KEYS;
        held_ms -= REPEAT_MS;
    }
    for (uint32_t key = 0; pressed; key++, pressed >>= 1)
        if (pressed & 1)
            put(&from_keys, key);
}

void controls_tick(void) {
    for (int byte; (byte = board_receiver_read()) >= 0;)
        put(&from_receiver, (uint32_t)byte);
    scan_keys();
}

static uint32_t milliseconds(void) {
    static uint32_t counted_ticks, count;
    if (board_ticks() - counted_ticks >= TICKS_PER_MS) {
        const uint32_t more = (board_ticks() - counted_ticks) / TICKS_PER_MS;
        counted_ticks += more * TICKS_PER_MS;
        count += more;
    }
    return count;
}

/* Tries the rates that receivers are sold with in turn, for as long as it hears only noise. */
static void pass_on_sentences(uint32_t now_ms) {
    static uint32_t rate, noise_bytes, noisy_since_ms;
    if (noise_bytes <= LINE_END_BYTES)
        noisy_since_ms = now_ms;
    for (int byte; (byte = get(&from_receiver)) >= 0;) {
        noise_bytes++;
        if (snav_navigator_receive(navigator, (uint8_t)byte) == SNAV_OK) {
            noise_bytes = 0;
            noisy_since_ms = now_ms;
        }
    }
    if (now_ms - noisy_since_ms >= NOISE_MS) {
        rate = (rate + 1) % (sizeof rates / sizeof *rates);
        board_receiver_set_rate(rates[rate]);
        noise_bytes = 0;
    }
}

void standalone_start(const application *app) {
    board_controls_init();
    board_receiver_set_rate(rates[0]);
    const snav_navigator_config config = {
        .core = {.read = files_read,
                 .context = &maps,
                 .ram = trip_ram,
                 .ram_bytes = sizeof trip_ram},
        .list = files_list,
        .choose = files_choose,
        .read_course = files_read_course,
        .ram = screen_ram,
        .ram_bytes = sizeof screen_ram,
        .width = BOARD_SCREEN_WIDTH,
        .height = BOARD_SCREEN_HEIGHT,
        .frame_ms = FRAME_MS,
        .first_map = files_start(&maps, app),
    };
    snav_navigator_open(&navigator, &config);
}

int standalone_work(void) {
    const uint32_t now_ms = milliseconds();
    snav_strip strip;
    if (!navigator)
        return 0;
    pass_on_sentences(now_ms);
    if (!board_screen_wake(now_ms))
        return 0;
    for (int key; (key = get(&from_keys)) >= 0;)
        snav_navigator_key(navigator, (uint32_t)key);
    if (files_has_changed(&maps))
        snav_navigator_reload(navigator);
    const int status = snav_navigator_work(navigator, now_ms, &strip);
    if (strip.rows)
        board_screen_show(strip.top, strip.rows, strip.pixels);
    return status == SNAV_BUSY;
}
