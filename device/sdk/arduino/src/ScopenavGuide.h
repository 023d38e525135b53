// Follows a receiver on a map, and tells the next turn.
#ifndef SCOPENAV_GUIDE_H
#define SCOPENAV_GUIDE_H

#include <Arduino.h>

#include "scopenav_prompter.h"
#include "utility/ScopenavFile.h"

class ScopenavGuide {
  public:
    // `ram` is all the working memory. It may be static, or come from PSRAM.
    ScopenavGuide(void *ram, size_t ramBytes) : ram_(ram), ramBytes_(ramBytes) {}

    // The file and the stream must last for as long as the guide. If this or go() returns false,
    // text() says why.
    template <class MapFile> bool begin(MapFile &map, Stream &receiver) {
        const snav_config config = scopenav::configFor(map, ram_, ramBytes_);
        receiver_ = &receiver;
        return snav_prompter_open(&prompter_, &config) == SNAV_OK;
    }

    // In microdegrees, since a float can be a metre off.
    bool go(int32_t lat, int32_t lon) {
        const snav_position destination = {lat, lon};
        return snav_prompter_go(&prompter_, &destination) == SNAV_OK;
    }

    // Call it from loop(). It does one short step, and returns whether there is a text() to show.
    // An error, or the wait for a fix, is told again every 5 s, since a USB port opens late.
    bool update() {
        for (int count = receiver_ ? receiver_->available() : 0; count > 0; count--)
            snav_prompter_receive(&prompter_, static_cast<uint8_t>(receiver_->read()));
        const uint32_t now = static_cast<uint32_t>(millis());
        const bool isDue = prompter_.status != SNAV_OK && now - toldAt_ >= 5000;
        if (!snav_prompter_work(&prompter_) && !isDue)
            return false;
        toldAt_ = now;
        return true;
    }

    const char *text() const {
        return prompter_.text;
    }

    // SNAV_OK while progress() holds; SNAV_BUSY without a destination or a fix; or what failed.
    int status() const {
        return receiver_ ? prompter_.status : static_cast<int>(SNAV_BAD_CALL);
    }

    const snav_progress &progress() const {
        return prompter_.progress;
    }

    // For the calls of scopenav.h, such as snav_find. Null until a map has opened.
    snav *engine() const {
        return prompter_.engine;
    }

  private:
    void *ram_;
    size_t ramBytes_;
    Stream *receiver_ = nullptr;
    uint32_t toldAt_ = 0;
    snav_prompter prompter_ = snav_prompter();
};

#endif
