// Drives tfpu_fpu through its handshakes, and holds it to their rules.
#pragma once

#include <deque>
#include <functional>
#include <random>

#include "Vtfpu_fpu.h"
#include "vectors.h"

// A case on its way through the circuit.
struct Job {
    Case question;
    bool nearest;
    unsigned long line;
};

// The circuit broke a rule of the handshake, so its later answers cannot be told apart.
struct Broken : std::runtime_error {
    unsigned long line;
    Broken(const char* cause, unsigned long line) : std::runtime_error(cause), line(line) {}
};

class Bench {
public:
    using Judge = std::function<void(const Job&, const Answer&)>;

    unsigned long cycles = 0;
    unsigned long interruptions = 0;  // resets that dropped some work

    // With a seed other than 0, both sides stall at random, and a reset may come at any time.
    Bench(VerilatedContext& context, unsigned long seed, Judge judge)
        : fpu(&context), random(seed), is_rough(seed != 0), judge(judge) {
        fpu.reset = 1;
        settle();
        tick();
    }

    // Returns once the circuit has taken the job. Its answer comes later.
    void submit(const Job& job) {
        jobs.push_back(job);
        while (sent < jobs.size()) cycle();
    }

    void finish() {
        while (!jobs.empty()) cycle();
    }

private:
    // Far above the longest division, even with stalls.
    static constexpr unsigned long PATIENCE = 100 * N;

    Vtfpu_fpu fpu;
    std::mt19937_64 random;
    const bool is_rough;
    const Judge judge;
    std::deque<Job> jobs;  // those that have no answer yet
    size_t sent = 0;       // how many of them are in the circuit
    unsigned long waited = 0;
    bool is_stalled = false;  // an answer was offered in the last cycle, and not taken
    Answer offered;

    template <typename Port>
    static void put(Port& port, Word word) { port = static_cast<Port>(word); }
    static void put(VlWide<4>& port, Word word) {
        for (int part = 0; part < 4; part++) port[part] = static_cast<uint32_t>(word >> 32 * part);
    }
    template <typename Port>
    static Word get(const Port& port) { return port; }
    static Word get(const VlWide<4>& port) {
        return Word{port[3]} << 96 | Word{port[2]} << 64 | Word{port[1]} << 32 | port[0];
    }

    bool by_chance(unsigned long one_in) { return is_rough && random() % one_in == 0; }

    Word noise() { return N > 32 ? Word{random()} << 64 | random() : random(); }

    void settle() {
        fpu.clock = 0;
        fpu.eval();
    }

    void tick() {
        fpu.clock = 1;
        fpu.eval();
    }

    // Any input that the circuit must not read carries noise.
    void drive() {
        fpu.reset = by_chance(8 * N);
        fpu.out_ready = !by_chance(2);
        fpu.in_valid = sent < jobs.size() && !by_chance(3);
        const Job* job = fpu.in_valid ? &jobs[sent] : nullptr;
        const int operands = job ? job->question.operation->operands : 0;
        fpu.opcode = job ? job->question.operation->opcode : random();
        fpu.nearest = job ? job->nearest : random() % 2;
        put(fpu.a, operands > 0 ? job->question.operands[0] : noise());
        put(fpu.b, operands > 1 ? job->question.operands[1] : noise());
        put(fpu.c, operands > 2 ? job->question.operands[2] : noise());
    }

    void cycle() {
        drive();
        settle();
        const unsigned long line = jobs.front().line;
        const Answer answer{get(fpu.result), fpu.trap, fpu.flags};
        if (fpu.out_valid && sent == 0) throw Broken("the circuit offers an answer that nobody asked for", line);
        if (is_stalled && !(fpu.out_valid && answer == offered)) {
            throw Broken("the circuit changed its answer during a stall", line);
        }
        if (fpu.reset && fpu.in_ready) throw Broken("the circuit takes operands during a reset", line);
        if (++waited > PATIENCE) throw Broken("the circuit gives no answer", line);

        is_stalled = fpu.out_valid && !fpu.out_ready && !fpu.reset;
        offered = answer;
        if (fpu.in_valid && fpu.in_ready) sent++;
        if (fpu.reset) {
            interruptions += sent != 0;
            sent = 0;
        } else if (fpu.out_valid && fpu.out_ready) {
            judge(jobs.front(), answer);
            jobs.pop_front();
            sent--;
            waited = 0;
        }
        tick();
        cycles++;
    }
};
