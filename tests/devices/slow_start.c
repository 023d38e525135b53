/* Linked with --wrap=board_init, it keeps a board's UART off for long enough to be seen. */
#include "cortex_m.h"

void __real_board_init(void);

void __wrap_board_init(void) {
    spin(20000000);
    __real_board_init();
}
