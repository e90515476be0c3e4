// Text as editors and spreadsheets save it, turned into UTF-8.
#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace cordon {

/// Decodes a file piece by piece. It knows UTF-8, UTF-16 and UTF-32 by their first bytes, and takes
/// whatever is not valid UTF-8 as Windows-1252. It drops a byte-order mark.
class Decoder {
public:
    /// `file` is for errors. `encoding`, if given, is any name that iconv knows.
    explicit Decoder(std::string file, std::string encoding = {});

    /// Appends the text of `bytes`, holding back a character that is cut in two unless it is
    /// `last`.
    void decode(std::string_view bytes, bool last, std::string& text);

    /// Whether some bytes were taken as Windows-1252, which no file says of itself.
    bool guessed() const { return guessed_; }

private:
    void open(const std::string& encoding);
    std::size_t convert(std::string_view bytes, std::string& text);
    void flush(std::string& text);
    std::size_t convert_mixed(std::string_view bytes, bool last, std::string& text);

    std::string file_;
    std::string encoding_;
    std::string held_;
    std::shared_ptr<void> converter_;
    bool started_ = false;
    bool guessed_ = false;
};

/// The text of a whole file. Throws InputError if the bytes are not text.
std::string to_utf8(std::string_view bytes, const std::string& file);

bool is_utf8(std::string_view text);

/// False if `text` is surely in Unicode's composed form (NFC) already, as Latin text mostly is.
bool may_need_composing(std::string_view text);
/// In the composed form, so that an accent is the same whether it was typed with its letter or, as
/// macOS stores it, after it. Bytes that are not UTF-8 are taken as Latin-1.
std::string composed(std::string_view text);

} // namespace cordon
