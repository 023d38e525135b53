#pragma once
#include "driver/sdspi_host.h"

typedef struct sdmmc_card sdmmc_card_t;

typedef struct {
    bool format_if_mount_failed;
    int max_files;
} esp_vfs_fat_mount_config_t;

esp_err_t esp_vfs_fat_sdspi_mount(const char *base_path, const sdmmc_host_t *host,
                                  const sdspi_device_config_t *device,
                                  const esp_vfs_fat_mount_config_t *config, sdmmc_card_t **card);
