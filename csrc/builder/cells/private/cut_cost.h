/* What a cut pays for a vertex. Only those on an unbounded edge enter the boundary graph. */
#ifndef SCOPENAV_BUILDER_CUT_COST_H
#define SCOPENAV_BUILDER_CUT_COST_H

enum {
    COST_BOUNDED = 1,
    COST_UNBOUNDED = 24,
    COST_CUT_BEFORE = 8 /* at most: it is a boundary vertex already, and gains only edges */
};

#endif
