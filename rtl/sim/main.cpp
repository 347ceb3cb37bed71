// The simulator behind rtl/check, which gives it the vectors as plain lines on standard input.
//
//     simulator NAME MODE SEED

#include <cstring>

#include "bench.h"

constexpr size_t LONGEST_LINE = 1 << 20;
constexpr unsigned long MOST_REPORTS = 20;
constexpr std::string_view MODES[] = {"truncate", "nearest"};

static bool is_built(const Operation& operation) { return UNIT_BITS >> index_of(UNIT_NAMES, operation.unit) & 1; }

// The likely cause of a wrong answer, where it may lie outside the circuit.
static void advise(const Job& job, const Answer& given) {
    const Operation& operation = *job.question.operation;
    const Answer& expected = job.question.answer;
    const bool is_rounded = given.trap == 0 && expected.trap == 0 && given.flags & expected.flags & INEXACT;
    if (!is_built(operation)) {
        std::printf("  --units leaves out %s\n", quoted(operation.unit).c_str());
    } else if (given.trap == TYPE_TRAP && operation.name != "type") {
        std::puts("  it takes only zero, integers and reals, as `--class embedded` does");
    } else if (is_rounded) {
        std::printf("  it ran in the mode %s; if the file is for %s, give --round or a line `.round`\n",
                    MODES[job.nearest].data(), MODES[!job.nearest].data());
    }
}

struct Tally {
    const char* name;
    bool starts_nearest;  // the mode of the first case
    unsigned long right = 0;
    unsigned long wrong = 0;
    unsigned long malformed = 0;

    void judge(const Job& job, const Answer& given) {
        const Answer& expected = job.question.answer;
        if (given == expected) {
            right++;
        } else if (++wrong <= MOST_REPORTS) {
            const bool is_type = job.question.operation->name == "type";
            const std::string in_file = is_type ? job.question.type_name : spelt(expected);
            const bool is_named = is_type && is_built(*job.question.operation);
            const std::string from_circuit = is_named ? spelt_as_type(given) : spelt(given);
            std::printf("%s:%lu: %s\n  the file has      %s\n  the circuit gives %s\n", name, job.line,
                        spelt(job.question).c_str(), in_file.c_str(), from_circuit.c_str());
            advise(job, given);
        }
    }

    void refuse(unsigned long line, const char* cause) {
        if (++malformed <= MOST_REPORTS) std::printf("%s:%lu: malformed: %s\n", name, line, cause);
    }
};

static bool parse_mode(std::string_view name) {
    const int mode = index_of(MODES, name);
    if (mode < 0) throw Malformed("the mode " + quoted(name) + " is not `truncate` or `nearest`");
    return mode;
}

static void run(Bench& bench, Tally& tally) {
    bool nearest = tally.starts_nearest;
    bool has_begun = false;
    static char buffer[LONGEST_LINE + 2];
    for (unsigned long line = 1; std::fgets(buffer, sizeof buffer, stdin); line++) {
        std::string_view text = buffer;
        // Every line ends in a newline, so one without has a NUL or has filled the buffer.
        if (text.empty() || text.back() != '\n') {
            tally.refuse(line, "this is not a line of text of at most 1 MiB, so the rest is not read");
            break;
        }
        text = trimmed(text.substr(0, text.size() - 1));
        if (text.empty() || text.front() == '#') continue;
        try {
            if (auto rest = text; take_name(rest) == ".round") {
                nearest = parse_mode(rest);
                if (!has_begun) tally.starts_nearest = nearest;
            } else {
                has_begun = true;
                bench.submit({parse_case(text), nearest, line});
            }
        } catch (const Malformed& error) {
            tally.refuse(line, error.what());
        }
    }
    bench.finish();
}

int main(int, char** arguments) {
    Tally tally{arguments[1], parse_mode(arguments[2])};
    const unsigned long seed = std::stoul(arguments[3]);

    // Every register starts with noise, so that a reset has to do its job.
    VerilatedContext context;
    context.threads(1);
    context.randReset(2);
    context.randSeed(seed % 1000 + 1);
    Bench bench(context, seed, [&](const Job& job, const Answer& given) { tally.judge(job, given); });
    try {
        run(bench, tally);
    } catch (const Broken& error) {
        std::printf("%s:%lu: %s\n", tally.name, error.line, error.what());
        return 1;
    }

    std::printf("%s: %lu right, %lu wrong, %lu malformed (%d trits, %s), in %lu cycles", tally.name, tally.right,
                tally.wrong, tally.malformed, N, MODES[tally.starts_nearest].data(), bench.cycles);
    if (seed != 0) std::printf(" with %lu resets in mid-operation", bench.interruptions);
    std::puts("");
    if (tally.right + tally.wrong + tally.malformed == 0) {
        std::fprintf(stderr, "error: %s: there are no cases to run\n", tally.name);
    }
    return tally.right == 0 || tally.wrong + tally.malformed != 0 || std::ferror(stdin);
}
