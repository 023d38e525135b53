// A sketch whose journal lies in the file flash.bin. It sets off only with GO in the environment.
#include <SD.h>
#include <ScopenavNavigator.h>
#include <stdlib.h>
#include <string.h>

static uint8_t ram[32 * 1024], screenRam[32 * 1024], flash[8 * 4096];
static ScopenavNavigator navigator(ram, sizeof ram, screenRam, sizeof screenRam);
static snav_journal journal;
static File mapFile;

static int readFlash(void *, uint32_t offset, void *buffer, uint32_t size) {
    return !memcpy(buffer, flash + offset, size);
}

static int writeFlash(void *, uint32_t offset, const void *data, uint32_t size) {
    return !memcpy(flash + offset, data, size);
}

static int eraseFlash(void *, uint32_t offset) {
    return !memset(flash + offset, 0xFF, 4096);
}

static void saveFlash() {
    if (FILE *file = fopen("flash.bin", "wb")) {
        fwrite(flash, sizeof flash, 1, file);
        fclose(file);
    }
}

void setup() {
    if (FILE *file = fopen("flash.bin", "rb")) {
        if (fread(flash, sizeof flash, 1, file) != 1)
            abort();
        fclose(file);
    }
    atexit(saveFlash);
    Serial.begin(115200);
    Serial1.begin(9600);
    SD.begin(SS);
    mapFile = SD.open("/map.snav");
    const snav_journal_config config = {readFlash, writeFlash,   eraseFlash, nullptr,
                                        4096,      sizeof flash, {0, 0}};
    if (!navigator.begin(mapFile, Serial1, 240, 240) || snav_journal_open(&journal, &config))
        abort();
    navigator.keepJournal(journal);
    if (getenv("GO"))
        navigator.go(45007500, -29900000);
}

void loop() {
    snav_strip strip;
    navigator.update(strip);
    if (navigator.pitch())
        Serial.println("beep");
    snav_navigator_status status;
    snav_navigator_get_status(navigator.handle(), &status);
    if (status.trip == SNAV_TRIP_GUIDING && status.progress.state == SNAV_ARRIVED)
        Serial.println("arrived");
}
