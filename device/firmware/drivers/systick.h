/* board_ticks from SysTick, at the CPU's clock. */
#ifndef SYSTICK_H
#define SYSTICK_H

void systick_start(void);

#endif
