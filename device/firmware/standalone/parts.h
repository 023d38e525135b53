/* What lies between the board's controls and the navigator. Each part has a half that runs in the
 * tick, which goes on while the flash is erased, and a half that the main loop calls. */
#ifndef PARTS_H
#define PARTS_H

#include "scopenav_navigator.h"

/* keys.c. Dropping and passing on return 1 if there was a press. */
void keys_tick(void);
int keys_drop(void);
int keys_pass_on(snav_navigator *navigator);

/* receiver.c. Passing on returns 1 if there were bytes. Some may wait for the navigator to work. */
void receiver_start(void);
void receiver_tick(void);
int receiver_pass_on(snav_navigator *navigator, uint32_t now_ms);

/* buzzer.c */
void buzzer_tick(void);
void buzzer_take_cue(snav_navigator *navigator);

/* notices.c. What the navigator cannot say itself: why it did not open, or that a host has its RAM.
 */
void show_failure(int status);
void show_loan(void);

#endif
