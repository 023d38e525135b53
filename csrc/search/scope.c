#include "scope.h"

void snav_budget_fill(const snav *engine, uint32_t *budget) {
    for (uint32_t i = 0; i < SNAV_UNBOUNDED; i++)
        budget[i] = 0;
    for (uint32_t i = 0; i < engine->map.level_count; i++)
        budget[engine->levels[i].word] |= (engine->map.scope[i].nu + 1) << engine->levels[i].shift;
}

void snav_budget_spend(const snav *engine, uint32_t *budget, uint32_t level, uint32_t weight,
                       uint32_t top_level) {
    uint32_t paying = level > top_level ? level : top_level;
    if (paying > engine->map.level_count)
        paying = engine->map.level_count;
    for (uint32_t i = 0; i < paying; i++) {
        const snav_level *field = &engine->levels[i];
        uint32_t left = budget[field->word] >> field->shift & field->mask;
        uint32_t price = i < level ? weight : engine->map.scope[i].kappa;
        budget[field->word] -= (price < left ? price : left) << field->shift;
    }
}

void snav_budget_merge(const snav *engine, uint32_t *budget, const uint32_t *other) {
    for (uint32_t i = 0; i < engine->map.level_count; i++) {
        const snav_level *field = &engine->levels[i];
        uint32_t mask = field->mask << field->shift;
        uint32_t ours = budget[field->word] & mask;
        uint32_t theirs = other[field->word] & mask;
        if (theirs > ours)
            budget[field->word] += theirs - ours;
    }
}
