#include "page.h"

static const layout layouts[] = {
    {SIZE_TINY, FACE_SMALL, FACE_SMALL, FACE_MEDIUM, 2, 30, 12, 11, 13, 13, 40},
    {SIZE_SMALL, FACE_MEDIUM, FACE_SMALL, FACE_BIG, 3, 30, 18, 11, 21, 29, 40},
    {SIZE_FULL, FACE_LARGE, FACE_MEDIUM, FACE_HUGE, 7, 48, 27, 18, 34, 43, 20},
};

SNAV_PRIVATE const layout *layout_for(const snav_navigator_config *config) {
    if (config->height < 120)
        return layouts + SIZE_TINY;
    return layouts + (least(config->width, config->height) < 200 ? SIZE_SMALL : SIZE_FULL);
}

SNAV_PRIVATE box row_at(const page *out, int32_t top, int32_t height) {
    return (box){out->sizes->margin, top, out->width - out->sizes->margin, top + height};
}

SNAV_PRIVATE void add_rule(page *out, int32_t y) {
    add_box(&out->scene, (box){0, y, out->width, y + 1}, 0, INK_RULE);
}

SNAV_PRIVATE void add_banner(page *out, int32_t height, int32_t ink) {
    add_box(&out->scene, (box){0, 0, out->width, height}, 0, ink);
    if (out->is_one_bit)
        add_rule(out, height - 1);
}

SNAV_PRIVATE int32_t add_heading(page *out, const char *title) {
    const int32_t height = out->sizes->menu_row - (out->sizes->size == SIZE_TINY);
    add_banner(out, height, INK_BANNER);
    add_text(&out->scene, for_words(out->sizes->text_face), title, row_at(out, 0, height - 1),
             ALIGN_LEFT, INK_ON_BANNER);
    return height;
}

SNAV_PRIVATE void add_notice(page *out, int32_t top, message text) {
    const layout *sizes = out->sizes;
    const int32_t middle = (top + out->height) >> 1;
    add_text(&out->scene, for_words(sizes->text_face), text.title,
             row_at(out, middle - sizes->text_row, sizes->text_row), ALIGN_CENTRE, INK_TEXT);
    add_text(&out->scene, for_words(sizes->detail_face), text.detail,
             row_at(out, middle, sizes->detail_row), ALIGN_CENTRE, INK_DIM);
}
