/* The three sizes of screen. */
#ifndef NAVIGATOR_LAYOUTS_H
#define NAVIGATOR_LAYOUTS_H

#include "../model/state.h"

enum { SIZE_TINY, SIZE_SMALL, SIZE_FULL };

static const layout layouts[] = {
    {SIZE_TINY, FACE_SMALL, FACE_SMALL, FACE_MEDIUM, 2, 30, 12, 11, 13, 13, 40},
    {SIZE_SMALL, FACE_MEDIUM, FACE_SMALL, FACE_BIG, 3, 30, 18, 11, 21, 29, 40},
    {SIZE_FULL, FACE_LARGE, FACE_MEDIUM, FACE_HUGE, 7, 48, 27, 18, 34, 43, 20},
};

static const layout *layout_for(const snav_navigator_config *config) {
    if (config->height < 120)
        return layouts + SIZE_TINY;
    return layouts + (least(config->width, config->height) < 200 ? SIZE_SMALL : SIZE_FULL);
}

/* The rows from `top`, between the margins. */
static box row_at(const snav_navigator *nav, int32_t top, int32_t height) {
    return (box){nav->layout->margin, top, nav->config.width - nav->layout->margin, top + height};
}

static void add_rule(snav_navigator *nav, int32_t y) {
    add_box(&nav->scene, (box){0, y, nav->config.width, y + 1}, 0, INK_RULE);
}

/* Fills the top of the screen. With one bit, only a rule can part it from the rest. */
static void add_banner(snav_navigator *nav, int32_t height, int32_t ink) {
    add_box(&nav->scene, (box){0, 0, nav->config.width, height}, 0, ink);
    if (nav->frame.strip.is_one_bit)
        add_rule(nav, height - 1);
}

#endif
