// The whole navigator: a moving map, guidance and menus, drawn through a display library.
#ifndef SCOPENAV_NAVIGATOR_CLASS_H
#define SCOPENAV_NAVIGATOR_CLASS_H

#include <Arduino.h>

#include "scopenav_journal.h"
#include "scopenav_navigator.h"
#include "utility/ScopenavFile.h"

class ScopenavNavigator {
  public:
    // The first block is for the search, and the second for the screen: 32 KiB each serve 320x240.
    ScopenavNavigator(void *ram, size_t ramBytes, void *screenRam, size_t screenRamBytes)
        : ram_(ram), ramBytes_(ramBytes), screenRam_(screenRam), screenRamBytes_(screenRamBytes) {}

    // The file and the stream must last for as long as the navigator. It returns false only if the
    // screen's size or RAM will not do; what is wrong with a map, the screen itself says.
    template <class MapFile>
    bool begin(MapFile &map, Stream &receiver, uint16_t width, uint16_t height,
               snav_pixel_format format = SNAV_RGB565) {
        snav_navigator_config config = snav_navigator_config();
        config.core = scopenav::configFor(map, ram_, ramBytes_);
        config.ram = screenRam_;
        config.ram_bytes = static_cast<uint32_t>(screenRamBytes_);
        config.width = width_ = width;
        config.height = height;
        config.format = static_cast<uint8_t>(format);
        receiver_ = &receiver;
        return snav_navigator_open(&navigator_, &config) == SNAV_OK;
    }

    // Lets it keep the settings, the trip, places and rides through a power cut. Call it straight
    // after begin(), with a journal that snav_journal_open has opened and that outlasts it.
    void keepJournal(snav_journal &journal) {
        if (navigator_)
            snav_navigator_keep_journal(navigator_, &journal);
    }

    // In microdegrees. The keys can choose a destination too.
    bool go(int32_t lat, int32_t lon, const char *name = nullptr) {
        const snav_position destination = {lat, lon};
        return navigator_ && snav_navigator_go(navigator_, &destination, name) == SNAV_OK;
    }

    bool press(snav_key key) {
        return navigator_ && snav_navigator_key(navigator_, key) == SNAV_OK;
    }

    // Call this or draw() from loop(). It does one short step, and returns whether that gave rows.
    bool update(snav_strip &strip) {
        if (!navigator_)
            return false;
        for (int count = receiver_->available(); count > 0; count--)
            snav_navigator_receive(navigator_, static_cast<uint8_t>(receiver_->read()));
        snav_navigator_work(navigator_, static_cast<uint32_t>(millis()), &strip);
        return strip.rows != 0;
    }

    // The same, and sends the rows to a colour display of Adafruit GFX. This is a template because
    // drawRGBBitmap is not virtual, and a driver's own is much quicker than that of the base class.
    template <class Display> void draw(Display &display) {
        snav_strip strip;
        if (!update(strip))
            return;
        // The library takes a const bitmap to be in program memory, and draws it pixel by pixel.
        uint16_t *pixels = static_cast<uint16_t *>(const_cast<void *>(strip.pixels));
        display.drawRGBBitmap(0, static_cast<int16_t>(strip.top), pixels,
                              static_cast<int16_t>(width_), static_cast<int16_t>(strip.rows));
    }

    // The hertz that a buzzer should sound now, or 0. Call it from loop() to hear each cue's tune.
    unsigned pitch() {
        const uint32_t now = static_cast<uint32_t>(millis());
        if (cue_ == SNAV_NO_CUE && navigator_) {
            cue_ = snav_navigator_next_cue(navigator_);
            cueBeganAt_ = now;
        }
        const int32_t hertz = cue_ == SNAV_NO_CUE ? -1 : snav_cue_pitch(cue_, now - cueBeganAt_);
        if (hertz < 0)
            cue_ = SNAV_NO_CUE;
        return hertz < 0 ? 0 : static_cast<unsigned>(hertz);
    }

    // For the calls of scopenav_navigator.h. Null until begin() has succeeded.
    snav_navigator *handle() const {
        return navigator_;
    }

  private:
    void *ram_;
    size_t ramBytes_;
    void *screenRam_;
    size_t screenRamBytes_;
    Stream *receiver_ = nullptr;
    snav_navigator *navigator_ = nullptr;
    uint16_t width_ = 0;
    uint32_t cue_ = SNAV_NO_CUE;
    uint32_t cueBeganAt_ = 0;
};

#endif
