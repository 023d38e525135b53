/* Scope: which edges a label may still use.
 *
 * Where the paper keeps sigma, a label keeps its budget: nu + 1 - sigma for each bounded level,
 * stopping at zero, packed into as few words as the values of nu allow. A level is admissible
 * while its budget lasts, and a label whose words are all zero is saturated. */
#ifndef SNAV_SCOPE_H
#define SNAV_SCOPE_H

#include "../engine/engine.h"

typedef struct snav_label {
    uint32_t key; /* the cost, plus a lower bound on the rest of the way */
    uint32_t cost;
    uint32_t vertex;
    uint32_t link;                   /* how the vertex was reached: see settled.h */
    uint32_t budget[SNAV_UNBOUNDED]; /* a queue keeps only the words in use */
} snav_label;

SNAV_PRIVATE void snav_budget_fill(const snav *engine, uint32_t *budget);

/* Pays for an edge whose head is left by edges up to `top_level`: its weight at each level below
 * its own, and at the others the handicap, if a higher road could be taken there. */
SNAV_PRIVATE void snav_budget_spend(const snav *engine, uint32_t *budget, uint32_t level,
                                    uint32_t weight, uint32_t top_level);

/* On a tie in cost, keeps the better of two budgets, level by level. */
SNAV_PRIVATE void snav_budget_merge(const snav *engine, uint32_t *budget, const uint32_t *other);

SNAV_INLINE bool snav_admissible(const snav *engine, const uint32_t *budget, uint32_t level) {
    if (level == SNAV_UNBOUNDED)
        return true;
    const snav_level *field = &engine->levels[level];
    return budget[field->word] >> field->shift & field->mask;
}

SNAV_INLINE bool snav_saturated(const snav *engine, const uint32_t *budget) {
    uint32_t any = budget[0];
    for (uint32_t i = engine->label_words - SNAV_LABEL_FIXED_WORDS; --i;)
        any |= budget[i];
    return !any;
}

#endif
