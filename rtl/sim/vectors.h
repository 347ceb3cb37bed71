// The text of test vectors: `LINE -> ANSWER`, with every word spelt in trits.
#pragma once

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

constexpr int N = TRITS;

// Two bits a trit, as on the circuit's ports.
using Word = unsigned __int128;

struct Operation {
    std::string_view name;
    int opcode;
    int operands;
    std::string_view unit;
};

// `type` is asked as `typeof`, but is answered with a name.
constexpr Operation OPERATIONS[] = {
    {"add", 1, 2, "add"},     {"sub", 2, 2, "add"},     {"mul", 3, 2, "mul"},         {"div", 4, 2, "divsqrt"},
    {"fma", 6, 3, "fma"},     {"sqrt", 12, 1, "divsqrt"}, {"eq", 16, 2, "compare"},   {"ne", 17, 2, "compare"},
    {"lt", 18, 2, "compare"}, {"le", 19, 2, "compare"}, {"gt", 20, 2, "compare"},     {"ge", 21, 2, "compare"},
    {"itof", 22, 1, "itof"},  {"ftoi", 23, 1, "ftoi"},  {"typeof", 63, 1, "compare"}, {"type", 63, 1, "compare"},
};
// In the order of their bits in the parameter UNITS.
constexpr std::string_view UNIT_NAMES[] = {"add", "mul", "fma", "divsqrt", "compare", "itof", "ftoi"};
constexpr std::string_view TRAPS[] = {"", "type", "domain", "overflow"};
constexpr std::string_view FLAGS[] = {"-", "x", "o", "xo", "u", "xu", "ou", "xou"};
// Each with the word that `typeof` gives for it.
constexpr std::pair<std::string_view, Word> OWN_TYPES[] = {{"zero", 0}, {"integer", 0b01}, {"real", 0b01'00'11}};
constexpr std::string_view FOREIGN_TYPES[] = {"boolean", "imaginary", "complex", "quaternion", "octonion", "vec2",
                                              "vec4",    "vec8",      "cvec2",   "instruction", "link",    "unassigned"};
constexpr int TYPE_TRAP = 1;
constexpr int INEXACT = 1;

struct Answer {
    Word word = 0;
    int trap = 0;
    int flags = 0;

    bool operator==(const Answer& other) const {
        return word == other.word && trap == other.trap && flags == other.flags;
    }
};

struct Case {
    const Operation* operation;
    std::array<Word, 3> operands;
    Answer answer;
    std::string type_name;  // the answer of a `type` line, as the file has it
};

struct Malformed : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// The start of a user's text, with nothing in it that could command a terminal.
inline std::string quoted(std::string_view text) {
    std::string shown = "`";
    for (unsigned char byte : text.substr(0, 80)) {
        char escape[5];
        std::snprintf(escape, sizeof escape, byte >= ' ' && byte <= '~' ? "%c" : "\\x%02x", byte);
        shown += escape;
    }
    return shown + (text.size() > 80 ? "...`" : "`");
}

inline bool is_blank(char character) { return character == ' ' || character == '\t'; }

inline std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    return text;
}

// Takes the first word off a trimmed text.
inline std::string_view take_name(std::string_view& text) {
    const auto name = text.substr(0, std::find_if(text.begin(), text.end(), is_blank) - text.begin());
    text = trimmed(text.substr(name.size()));
    return name;
}

template <size_t COUNT>
int index_of(const std::string_view (&names)[COUNT], std::string_view name) {
    const auto found = std::find(names, names + COUNT, name);
    return found == names + COUNT ? -1 : found - names;
}

inline Word parse_word(std::string_view text) {
    bool is_word = text.size() > 2 && text[0] == '0' && text[1] == 't';
    Word word = 0;
    for (size_t place = 2; place < text.size(); place++) {
        const char trit = text[place];
        is_word &= (trit == '0') | (trit == '1') | (trit == 'T');
        word = word << 2 | (trit != '0') | (trit == 'T') << 1;
    }
    if (!is_word) throw Malformed(quoted(text) + " is not `0t` and trits; `tfpu eval --raw` spells a number so");
    if (text.size() != N + 2) {
        throw Malformed(quoted(text) + " has " + std::to_string(text.size() - 2) + " trits, but the width is " +
                        std::to_string(N));
    }
    return word;
}

// The circuit knows a word from outside its class only as such.
inline Answer parse_type(std::string_view name) {
    for (const auto& [own, word] : OWN_TYPES) {
        if (name == own) return {word};
    }
    if (index_of(FOREIGN_TYPES, name) < 0) throw Malformed(quoted(name) + " is not a type");
    return {0, TYPE_TRAP};
}

inline Answer parse_answer(std::string_view text) {
    const auto first = take_name(text);
    if (first == "trap") {
        const int trap = index_of(TRAPS, text);
        if (trap <= 0) throw Malformed("the trap " + quoted(text) + " is not `type`, `domain` or `overflow`");
        return {0, trap};
    }
    const Word word = parse_word(first);
    const int flags = index_of(FLAGS, text);
    if (flags < 0) throw Malformed("the flags " + quoted(text) + " are not `-`, `x`, `xo` or `xu`");
    return {word, 0, flags};
}

inline const Operation& parse_operation(std::string_view name) {
    const auto is_same = [](char own, unsigned char given) { return own == std::tolower(given); };
    for (const Operation& known : OPERATIONS) {
        if (std::equal(known.name.begin(), known.name.end(), name.begin(), name.end(), is_same)) return known;
    }
    throw Malformed("the circuit has no operation " + quoted(name) + "; make vectors with `--class embedded`");
}

inline Case parse_case(std::string_view line) {
    const size_t arrow = line.find("->");
    if (arrow == line.npos) throw Malformed("expected `LINE -> ANSWER`, but found " + quoted(line));
    auto question = trimmed(line.substr(0, arrow));
    const auto answer = trimmed(line.substr(arrow + 2));

    const Operation& operation = parse_operation(take_name(question));
    const int given = question.empty() ? 0 : std::count(question.begin(), question.end(), ',') + 1;
    if (given != operation.operands) {
        throw Malformed(quoted(operation.name) + " takes " + std::to_string(operation.operands) +
                        (operation.operands == 1 ? " operand" : " operands") + ", but is given " + std::to_string(given));
    }
    Case parsed{&operation};
    for (int index = 0; index < given; index++) {
        const size_t comma = question.find(',');
        parsed.operands[index] = parse_word(trimmed(question.substr(0, comma)));
        question.remove_prefix(comma + 1);
    }
    if (operation.name == "type") parsed.type_name = answer;
    parsed.answer = operation.name == "type" ? parse_type(answer) : parse_answer(answer);
    return parsed;
}

// A pair of wires that is no trit shows as `?`.
inline std::string spelt(Word word) {
    std::string text = "0t";
    for (int place = N - 1; place >= 0; place--) text += "01?T"[word >> 2 * place & 3];
    return text;
}

inline std::string spelt(const Answer& answer) {
    const std::string word = spelt(answer.word) + " " + std::string(FLAGS[answer.flags]);
    if (answer.trap == 0) return word;
    const bool is_clean = answer.word == 0 && answer.flags == 0;
    return "trap " + std::string(TRAPS[answer.trap]) + (is_clean ? "" : ", with " + word);
}

// An answer to `type`, by name if it has one.
inline std::string spelt_as_type(const Answer& answer) {
    for (const auto& [name, word] : OWN_TYPES) {
        if (answer == Answer{word}) return std::string(name);
    }
    return answer == Answer{0, TYPE_TRAP} ? "a type outside its class" : spelt(answer);
}

inline std::string spelt(const Case& question) {
    std::string text(question.operation->name);
    for (int index = 0; index < question.operation->operands; index++) {
        text += (index == 0 ? " " : ", ") + spelt(question.operands[index]);
    }
    return text;
}
