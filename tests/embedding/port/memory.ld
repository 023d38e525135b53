/* Fits both QEMU's micro:bit, enlarged, and its MPS2 with a Cortex-M4. */
ENTRY(on_reset)

SECTIONS {
    .text 0 : { KEEP(*(.vectors)) *(.text* .rodata*) }
    .ARM.exidx : { *(.ARM.exidx*) }
    .data 0x20000000 : { *(.data*) }
    .bss : { *(.bss* COMMON) }
    end = .;
    stack_top = 0x20080000;
}
