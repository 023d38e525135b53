#include "standalone.h"

#include <stddef.h>

#include "controls.h"
#include "files.h"
#include "parts.h"

#define TICKS_PER_MS (BOARD_TICKS_PER_SECOND / 1000)
#define FRAME_MS 100
#define IDLE_MS 50
/* A host that keeps the RAM for longer is named on the screen. */
#define SHORT_LOAN_MS 1000

static snav_navigator *navigator;
static struct snav_journal *journal;
static int open_status;
static navigator_files files;
static uint8_t *trip_ram, *screen_ram, *serial_ram_end;

/* For a board that cannot. */
__attribute__((weak)) void board_screen_dim(int is_dimmed) {
    (void)is_dimmed;
}

IN_INTERRUPT void controls_tick(void) {
    receiver_tick();
    keys_tick();
    buzzer_tick();
}

static uint32_t milliseconds(void) {
    static uint32_t counted_ticks, count;
    /* Mostly two turns, which are quicker than a division. */
    for (const uint32_t ticks = board_ticks(); ticks - counted_ticks >= TICKS_PER_MS; count++)
        counted_ticks += TICKS_PER_MS;
    return count;
}

#if BOARD_JOURNAL_BYTES
#define JOURNAL_OF(app) ((app)->journal.is_open ? &(app)->journal.journal : NULL)
#else
#define JOURNAL_OF(app) NULL
#endif

static void open_navigator(application *app) {
    const snav_navigator_config config = {
        .core = {.read = files_read,
                 .context = &files,
                 .ram = trip_ram,
                 .ram_bytes = (uint32_t)(screen_ram - trip_ram)},
        .list = files_list,
        .choose = files_choose,
        .read_course = files_read_course,
        .ram = screen_ram,
        .ram_bytes = BOARD_SCREEN_RAM_BYTES,
        .width = BOARD_SCREEN_WIDTH,
        .height = BOARD_SCREEN_HEIGHT,
        .frame_ms = FRAME_MS,
        .first_map = files_start(&files, app),
    };
    open_status = snav_navigator_open(&navigator, &config);
    journal = JOURNAL_OF(app);
    if (navigator && BOARD_JOURNAL_BYTES)
        snav_navigator_keep_journal(navigator, journal);
}

uint32_t standalone_share_ram(uint8_t *block, uint32_t bytes) {
    const uint32_t below_screen = (bytes - BOARD_SCREEN_RAM_BYTES) & ~7u;
    const uint32_t unshared = below_screen > BOARD_BLOCK_BYTES + BOARD_TRIP_RAM_BYTES
                                  ? (below_screen - BOARD_TRIP_RAM_BYTES) & ~7u
                                  : BOARD_BLOCK_BYTES;
    const uint32_t serial = unshared > BOARD_SERIAL_RAM_BYTES ? unshared : BOARD_SERIAL_RAM_BYTES;
    trip_ram = block + unshared;
    screen_ram = block + below_screen;
    serial_ram_end = block + serial;
    return serial;
}

void standalone_start(application *app) {
    board_controls_init();
    receiver_start();
    open_navigator(app);
}

static void set_brightness(void) {
    static uint8_t is_dimmed;
    snav_navigator_status status;
    snav_navigator_get_status(navigator, &status);
    if (status.is_dimmed != is_dimmed)
        board_screen_dim(is_dimmed = status.is_dimmed);
}

/* Returns 0 while a host's query has the navigator's RAM. A key ends that query. */
static int has_its_ram(application *app, uint32_t now_ms) {
    static uint32_t had_ms;
    static uint8_t has_told;
    if (serial_ram_end > trip_ram && app_has_claimed_ram(app)) {
        if (!app_return_ram(app, has_told && keys_drop())) {
            if (!has_told && now_ms - had_ms >= SHORT_LOAN_MS) {
                has_told = 1;
                show_loan();
            }
            return 0;
        }
        if (serial_ram_end > screen_ram)
            open_navigator(app); /* as after a power cut */
        else
            snav_navigator_reload(navigator);
    }
    had_ms = now_ms;
    has_told = 0;
    return 1;
}

int standalone_work(application *app) {
    static uint32_t busy_ms, asked_ms;
    const uint32_t now_ms = milliseconds();
    snav_strip strip;
    if (!board_screen_wake(now_ms))
        return 0;
    if (!navigator) {
        if (open_status != SNAV_OK)
            show_failure(open_status);
        open_status = SNAV_OK;
        return 0;
    }
    if (!has_its_ram(app, now_ms))
        return 0;
    if (journal != JOURNAL_OF(app)) /* an upload has freed its place */
        open_navigator(app);
    int has_input = receiver_pass_on(navigator, now_ms) | keys_pass_on(navigator);
    if (files_has_changed(&files)) {
        snav_navigator_reload(navigator);
        has_input = 1;
    }
    /* A frame may fall due just after work. Later, only the navigator's slow timers run. */
    if (!has_input && now_ms - busy_ms > FRAME_MS + CONTROLS_TICK_MS && now_ms - asked_ms < IDLE_MS)
        return 0;
    const int status = snav_navigator_work(navigator, asked_ms = now_ms, &strip);
    buzzer_take_cue(navigator);
    if (strip.rows)
        board_screen_show(strip.top, strip.rows, strip.pixels);
    if (status != SNAV_BUSY || (strip.rows && !strip.top))
        set_brightness();
    if (status != SNAV_BUSY && !has_input)
        return 0;
    busy_ms = now_ms;
    return 1;
}
