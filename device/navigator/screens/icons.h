/* The icons of lists. */
#ifndef NAVIGATOR_ICONS_H
#define NAVIGATOR_ICONS_H

#include "list.h"

enum icon {
    ICON_SKIP,
    ICON_OPEN,
    ICON_BLOCKED,
    ICON_END_TRIP,
    ICON_HOME,
    ICON_FIND,
    ICON_NEARBY,
    ICON_POINT,
    ICON_COURSES,
    ICON_MAPS,
    ICON_SAVED,
    ICON_START,
    ICON_FIGURES,
    ICON_END_RIDE,
    ICON_SETTINGS,
    ICON_RECENT,
    ICON_COUNT
};

/* At the left of the row, which it narrows. A tiny screen has no icons. */
SNAV_FRAMED void add_icon(page *out, list_rows *rows, int32_t icon);

#endif
