SCOPENAV_DIR := $(USERMOD_DIR)
SRC_USERMOD_C += $(SCOPENAV_DIR)/core_module.c $(SCOPENAV_DIR)/navigator_module.c
SRC_USERMOD_LIB_C += $(SCOPENAV_DIR)/scopenav.c $(SCOPENAV_DIR)/scopenav_navigator.c
SRC_USERMOD_LIB_C += $(SCOPENAV_DIR)/scopenav_journal.c
