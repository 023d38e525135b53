/* Notes the longest time for which the main loop leaves the serial buffer alone. */
#include "app.h"

volatile uint32_t longest_step;

int __real_app_work(application *app);

int __wrap_app_work(application *app) {
    const uint32_t start = board_ticks();
    const int is_busy = __real_app_work(app);
    const uint32_t ticks = board_ticks() - start;
    if (ticks > longest_step)
        longest_step = ticks;
    return is_busy;
}
