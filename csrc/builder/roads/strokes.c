#include "strokes.h"

#define NO_PARTNER (-1)
#define WALKED (-2)
#define MAX_ARMS 16 /* keeps a hub from taking cubic time */

static void pair_arms(const int32_t *ends, int64_t count, const float *east, const float *north,
                      int32_t *partner) {
    for (int64_t left = count; left > 1; left -= 2) {
        int32_t one = NO_PARTNER, other = NO_PARTNER;
        float least = count == 2 ? 2 : 0.5f; /* where there is a choice, no hairpins */
        for (int64_t i = 0; i < count; i++) {
            for (int64_t k = 0; k < i; k++) {
                int32_t a = ends[i], b = ends[k];
                float cosine = east[a] * east[b] + north[a] * north[b];
                if (partner[a] == NO_PARTNER && partner[b] == NO_PARTNER && cosine < least) {
                    least = cosine;
                    one = a;
                    other = b;
                }
            }
        }
        if (one == NO_PARTNER)
            return;
        partner[one] = other;
        partner[other] = one;
    }
}

void strokes_pair(int32_t junction_count, const int64_t *first, const int32_t *ends,
                  const float *east, const float *north, int32_t *partner) {
    for (int64_t end = 0; end < first[junction_count]; end++)
        partner[end] = NO_PARTNER;
    for (int32_t junction = 0; junction < junction_count; junction++) {
        int64_t count = first[junction + 1] - first[junction];
        pair_arms(ends + first[junction], count < MAX_ARMS ? count : MAX_ARMS, east, north,
                  partner);
    }
}

void strokes_walk(int32_t road_count, int32_t *partner, int32_t *entered, uint8_t *starts) {
    int32_t count = 0;
    /* Open strokes from one of their ends; what is left then are rings. */
    for (int rings = 0; rings < 2; rings++) {
        for (int32_t start = 0; start < 2 * road_count; start++) {
            if (!rings && partner[start] != NO_PARTNER)
                continue;
            for (int32_t end = start; end >= 0 && partner[end] != WALKED;) {
                int32_t next = partner[end ^ 1];
                partner[end] = partner[end ^ 1] = WALKED;
                starts[count] = end == start;
                entered[count++] = end;
                end = next;
            }
        }
    }
}
