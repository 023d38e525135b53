/* Runs main.py from QEMU's working folder. Files, output and the exit status use semihosting. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "py/builtin.h"
#include "py/compile.h"
#include "py/gc.h"
#include "py/mperrno.h"
#include "py/mphal.h"
#include "py/runtime.h"
#include "py/stackctrl.h"
#include "shared/runtime/gchelper.h"

#define CPACR (*(volatile uint32_t *)0xE000ED88)
#define CPUID (*(volatile uint32_t *)0xE000ED00)
#define CORTEX_M4 0xC24

extern char stack_top[];
void initialise_monitor_handles(void);

static char heap[448 * 1024]; /* it also holds the open files */

void gc_collect(void) {
    gc_collect_start();
    gc_helper_collect_regs_and_stack();
    gc_collect_end();
}

void mp_hal_stdout_tx_strn_cooked(const char *text, size_t size) {
    write(STDOUT_FILENO, text, size);
}

mp_import_stat_t mp_import_stat(const char *path) {
    int file = open(path, O_RDONLY);
    return file >= 0 && !close(file) ? MP_IMPORT_STAT_FILE : MP_IMPORT_STAT_NO_EXIST;
}

/* There is no file system, so a file is a stream over a copy of its bytes. */
mp_obj_t mp_builtin_open(size_t count, const mp_obj_t *arguments, mp_map_t *keywords) {
    int file = open(mp_obj_str_get_str(arguments[0]), O_RDONLY);
    if (file < 0)
        mp_raise_OSError(MP_ENOENT);
    vstr_t content;
    vstr_init_len(&content, lseek(file, 0, SEEK_END));
    lseek(file, 0, SEEK_SET);
    read(file, content.buf, content.len);
    close(file);
    return mp_call_function_1(MP_OBJ_FROM_PTR(&mp_type_bytesio),
                              mp_obj_new_bytes_from_vstr(&content));
}
MP_DEFINE_CONST_FUN_OBJ_KW(mp_builtin_open_obj, 1, mp_builtin_open);

void nlr_jump_fail(void *exception) {
    mp_obj_print_exception(&mp_plat_print, exception);
    _exit(1);
}

static void on_fault(void) {
    mp_print_str(&mp_plat_print, "hard fault\n");
    _exit(3);
}

/* QEMU has loaded the data and zeroed the rest. */
void on_reset(void) {
    if ((CPUID >> 4 & 0xFFF) == CORTEX_M4)
        CPACR |= 0xF << 20; /* switches the FPU on */
    initialise_monitor_handles();
    mp_stack_set_top(stack_top);
    gc_init(heap, heap + sizeof heap);
    mp_init();
    mp_lexer_t *script = mp_lexer_new_from_file(qstr_from_str("main.py"));
    mp_parse_compile_execute(script, MP_PARSE_FILE_INPUT, mp_globals_get(), mp_locals_get());
    _exit(0);
}

__attribute__((section(".vectors"), used)) static void *const vectors[] = {stack_top, on_reset,
                                                                           on_fault, on_fault};
