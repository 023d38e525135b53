# make MICROPYTHON=SOURCES BUILD=FOLDER: an interpreter that imports each of the ARM modules.
include $(MICROPYTHON)/py/mkenv.mk
CROSS_COMPILE = arm-none-eabi-
include $(TOP)/py/py.mk

CPU = -mthumb -mcpu=cortex-m0
# Not optimised, since compiling takes longer than the tests do.
CFLAGS += $(CPU) -std=gnu99 -O0 -DNDEBUG -I. -I$(TOP) -I$(BUILD)
SRC_QSTR += main.c
OBJ = $(PY_CORE_O) $(addprefix $(BUILD)/, \
	main.o shared/runtime/gchelper_native.o shared/runtime/gchelper_thumb1.o)
LINK = $(CC) $(CPU) -nostartfiles --specs=rdimon.specs -Wl,--gc-sections -T memory.ld -o $@ $^ -lm

all: $(BUILD)/armv6m.elf $(BUILD)/armv7emsp.elf

$(BUILD)/armv6m.elf: $(OBJ)
	$(LINK)

# A Cortex-M4 runs M0 code, so only the loader, which checks the architecture, is compiled again.
$(BUILD)/armv7emsp.elf: $(filter-out %/persistentcode.o, $(OBJ)) $(BUILD)/loader_m4.o
	$(LINK)

$(BUILD)/loader_m4.o: $(TOP)/py/persistentcode.c $(BUILD)/main.o
	$(CC) $(CFLAGS) -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=softfp -c -o $@ $<

include $(TOP)/py/mkrules.mk
