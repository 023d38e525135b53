/* From reset to the main loop, and the buffer between the serial interrupt and that loop. */
#include <string.h>

#include "app.h"
#include "cortex_m.h"
#include "unpack.h"
#if BOARD_SCREEN_WIDTH
#include "standalone.h"
#else
#define standalone_share_ram(block, bytes) (bytes)
#define standalone_start(app) (void)(app)
#define standalone_work(app) 0
#endif

#define NVIC_ENABLE REGISTER(0xE000E100 + BOARD_SERIAL_IRQ / 32 * 4)
#define NVIC_DISABLE REGISTER(0xE000E180 + BOARD_SERIAL_IRQ / 32 * 4)
#define SERIAL_IRQ_BIT (1u << BOARD_SERIAL_IRQ % 32)
#define VTOR REGISTER(0xE000ED08)
#define AIRCR REGISTER(0xE000ED0C)
#define AIRCR_SYSTEM_RESET 0x05FA0004u

/* From firmware.ld. */
extern uint8_t stack_top[], data_source[], data_start[], data_end[], bss_start[], bss_end[];
extern uint8_t block_start[], block_end[], built_in_start[], built_in_end[];
extern uint8_t packed_start[], unpacked_start[], unpacked_end[];
/* It is linked only where some code is packed. */
#pragma weak unpack_code

static application app;

/* The interrupt alone moves `in`, and the main loop `out`. They wrap together with the index.
 * At BOARD_BAUD it lasts 22 ms, which is longer than a step on the slowest board. */
static volatile struct {
    uint8_t bytes[256];
    uint16_t in;
    uint16_t out;
} received;

IN_INTERRUPT static void on_serial(void) {
    while ((uint16_t)(received.in - received.out) < sizeof received.bytes) {
        const int byte = board_serial_read();
        if (byte < 0)
            return;
        received.bytes[received.in % sizeof received.bytes] = (uint8_t)byte;
        received.in++;
    }
    NVIC_DISABLE = SERIAL_IRQ_BIT; /* the rest waits in the UART until there is room */
}

static void pass_on_received(void) {
    while (received.out != received.in) {
        const uint8_t byte = received.bytes[received.out % sizeof received.bytes];
        received.out++;
        app_receive(&app, byte);
    }
    NVIC_ENABLE = SERIAL_IRQ_BIT;
}

static void sleep_until_received(void) {
    /* A masked interrupt still ends the sleep, so none can slip in after the test. */
    disable_interrupts();
    if (received.out == received.in)
        __asm__ volatile("wfi");
    enable_interrupts();
}

IN_INTERRUPT static void on_fault(void) {
    AIRCR = AIRCR_SYSTEM_RESET;
    for (;;) {
    }
}

void on_systick(void) __attribute__((weak, alias("on_fault")));

static uint32_t span(const uint8_t *start, const uint8_t *end) {
    return (uintptr_t)end - (uintptr_t)start;
}

void on_reset(void);

/* The other faults are not enabled, so they arrive as a hard fault. */
enum { STACK, RESET, NMI, HARD_FAULT, SYSTICK = 15, SERIAL = 16 + BOARD_SERIAL_IRQ };

__attribute__((section(".vectors"), used)) static const uintptr_t vectors[] = {
    [STACK] = (uintptr_t)stack_top,    [RESET] = (uintptr_t)on_reset,
    [NMI] = (uintptr_t)on_fault,       [HARD_FAULT] = (uintptr_t)on_fault,
    [SYSTICK] = (uintptr_t)on_systick, [SERIAL] = (uintptr_t)on_serial,
};

/* See IN_INTERRUPT. The table's address is a multiple of its full size. */
static void move_vectors_to_ram(void) {
#if BOARD_JOURNAL_BYTES
    static uint8_t copy[sizeof vectors] __attribute__((aligned(SERIAL < 64 ? 256 : 1024)));
    memcpy(copy, vectors, sizeof copy);
    barrier();
    VTOR = (uintptr_t)copy;
#endif
}

void on_reset(void) {
    memcpy(data_start, data_source, span(data_start, data_end));
    memset(bss_start, 0, span(bss_start, bss_end));
    move_vectors_to_ram();
    board_init();
    if (span(unpacked_start, unpacked_end))
        unpack_code(packed_start, unpacked_start, span(unpacked_start, unpacked_end), block_start);
    app_start(&app, block_start, standalone_share_ram(block_start, span(block_start, block_end)),
              built_in_start, span(built_in_start, built_in_end));
    standalone_start(&app);
    for (;;) {
        pass_on_received();
        if (!app_work(&app) && !standalone_work(&app))
            sleep_until_received();
    }
}
