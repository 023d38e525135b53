/* What happens because time passes: a menu gives way to the map, a note goes, and the screen dims.
 */
#ifndef NAVIGATOR_ATTENTION_H
#define NAVIGATOR_ATTENTION_H

#include "../screens/display.h"

typedef struct attention {
    uint32_t pressed_ms;
    uint32_t woken_ms;
    uint32_t noted_ms;
    bool has_begun;
    bool is_dimmed;
} attention;

/* Call it between frames, and before a key that waits is pressed. Returns whether what the screen
 * shows has changed. */
SNAV_PRIVATE bool heed_time(attention *own, display *ui, uint32_t now_ms, bool has_key);

#endif
