/* Lets a test read the texts of a navigator's last frame. */
#include "scopenav_navigator.c"

/* Returns the text of the scene's item, an empty one if that is no text, or NULL after the last. */
const char *text_of_item(const snav_navigator *nav, int index, int *is_chosen) {
    const scene *all = &nav->ui.page.scene;
    if (index >= all->count)
        return NULL;
    const item *one = all->items + index;
    *is_chosen = one->ink == INK_ON_SELECTION;
    return one->kind == ITEM_WORDS || one->kind == ITEM_NAME ? one->content : "";
}
