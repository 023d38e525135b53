/* The whole core. Compile this file alone: it includes the parts, each room after those that it
 * uses, so that the linker sees only the names of scopenav.h. */

#include <limits.h>

/* Shifts and products of promoted values would silently overflow. */
#if INT_MAX < 0x7FFFFFFF
#error "scopenav needs an int of at least 32 bits, which AVR and MSP430 chips do not have"
#endif

#include "engine/engine.c"
#include "engine/geometry.c"

#include "image/checksum.c"
#include "image/graph.c"
#include "image/graph_page.c"
#include "image/heights.c"
#include "image/ids.c"
#include "image/names.c"
#include "image/open.c"
#include "image/pager.c"
#include "image/road.c"
#include "image/signs.c"
#include "image/stream.c"
#include "image/turning.c"

#include "search/aimed.c"
#include "search/anchor.c"
#include "search/boundary.c"
#include "search/cell.c"
#include "search/climb.c"
#include "search/goal.c"
#include "search/hierarchy.c"
#include "search/meeting.c"
#include "search/queue.c"
#include "search/relax.c"
#include "search/scan.c"
#include "search/scope.c"
#include "search/settled.c"
#include "search/snap.c"
#include "search/solo.c"

#include "route/cursor.c"
#include "route/slope.c"
#include "route/unroll.c"

#include "query/arms.c"
#include "query/lead_in.c"
#include "query/lead_tree.c"
#include "query/query.c"
#include "query/searching.c"

#include "guidance/follow.c"
#include "guidance/follow_match.c"
#include "guidance/follow_track.c"
#include "guidance/follow_trust.c"
#include "guidance/guide.c"
#include "guidance/guide_choice.c"
#include "guidance/guide_sight.c"
#include "guidance/nmea.c"
#include "guidance/points.c"

#include "detour/block_ahead.c"
#include "detour/closure.c"
#include "detour/detour.c"

#include "atlas/boxes.c"
#include "atlas/find.c"
#include "atlas/index.c"
#include "atlas/land.c"
#include "atlas/letters.c"
#include "atlas/route_view.c"
#include "atlas/section.c"
#include "atlas/seeker.c"
#include "atlas/text.c"
#include "atlas/view.c"

#include "course/course_file.c"
#include "course/course_follow.c"
#include "course/course_height.c"
#include "course/course_scan.c"
#include "course/course_view.c"
#include "course/course_waypoints.c"
