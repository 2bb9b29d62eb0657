// Random numbers, in the same sequences as FreeFEM's: the Mersenne Twister, and the C library's `random`.
#include "base/platform/numerics.hpp"
#include "builtins/numbers/topics.hpp"
#include "compile/library.hpp"
#include "runtime/session.hpp"

#include <cstdlib>
#include <random>

namespace ritz {
namespace {

/// Matsumoto and Nishimura's seeding from an array, with the key of their test output: FreeFEM starts from there.
struct StartingState {
    using result_type = std::uint32_t; // NOLINT(readability-identifier-naming): std::mt19937 asks for this name

    template <class Word>
    static void generate(Word* state, Word* end) {
        constexpr std::array<std::uint32_t, 4> key{0x123, 0x234, 0x345, 0x456};
        const auto size = static_cast<std::uint32_t>(end - state);
        const auto spread = [&](std::uint32_t i, std::uint32_t factor) {
            return static_cast<std::uint32_t>(state[i - 1] ^ (state[i - 1] >> 30U)) * factor;
        };
        state[0] = 19650218;
        for (std::uint32_t i = 1; i < size; ++i) state[i] = spread(i, 1812433253) + i;
        std::uint32_t i = 1;
        for (std::uint32_t turn = 0; turn < 2 * size - 1; ++turn) {
            const auto word = static_cast<std::uint32_t>(state[i]);
            const std::uint32_t j = turn % key.size();
            state[i] = turn < size ? (word ^ spread(i, 1664525)) + key[j] + j : (word ^ spread(i, 1566083941)) - i;
            if (++i < size) continue;
            state[0] = state[size - 1];
            i = 1;
        }
        state[0] = 0x80000000;
    }
};

class Twister : public Service {
public:
    Twister() {
        StartingState start;
        engine.seed(start);
    }

    std::mt19937 engine;
};

std::uint32_t next_bits(Session& session) {
    return session.service<Twister>().engine();
}

/// Each interpreter has a state of its own, which `random` itself would not give.
class LibraryGenerator : public Service {
public:
    Integer seed(unsigned value) {
        generator_ = platform::AdditiveGenerator(value);
        return 0;
    }
    Integer next() { return generator_.next(); }

private:
    platform::AdditiveGenerator generator_;
};

} // namespace

void declare_random_numbers(Library& library) {
    library.topic("Random numbers");
    const auto real = [&](std::string_view heading, std::string_view help, double (*draw)(Session&)) {
        library.function(heading, help, draw).with_effects();
    };
    const auto whole = [&](std::string_view heading, std::string_view help, Integer (*draw)(Session&)) {
        library.function(heading, help, draw).with_effects();
    };
    const auto seeding = [&](std::string_view heading, std::string_view help, Integer (*seed)(Session&, Integer)) {
        library.function(heading, help, seed).with_effects();
    };

    seeding("randinit(seed)", "Starts the sequence of the `rand...` functions anew.",
            [](Session& session, Integer seed) {
                session.service<Twister>().engine.seed(static_cast<std::uint32_t>(seed));
                return Integer{0};
            });
    whole("randint32()", "A random `int` from 0 to 2^32 - 1.",
          [](Session& session) -> Integer { return next_bits(session); });
    whole("randint31()", "A random `int` from 0 to 2^31 - 1.",
          [](Session& session) -> Integer { return next_bits(session) / 2; });
    real("randreal1()", "A random number in [0, 1].",
         [](Session& session) { return next_bits(session) * (1 / (0x1p32 - 1)); });
    real("randreal2()", "A random number in [0, 1).", [](Session& session) { return next_bits(session) * 0x1p-32; });
    real("randreal3()", "A random number in (0, 1).",
         [](Session& session) { return (next_bits(session) + 0.5) * 0x1p-32; });
    real("randres53()", "A random number in [0, 1), with 53 random bits.", [](Session& session) {
        const double high = next_bits(session) >> 5U;
        const double low = next_bits(session) >> 6U;
        return (high * 0x1p26 + low) * 0x1p-53;
    });

    library.plugin("ffrandom");
    whole("random()", "A random `int` from 0 to 2^31 - 1, as in C.",
          [](Session& session) { return session.service<LibraryGenerator>().next(); });
    seeding("srandom(seed)", "Starts the sequence of `random` anew.", [](Session& session, Integer seed) {
        return session.service<LibraryGenerator>().seed(static_cast<unsigned>(seed));
    });
    whole("srandomdev()", "Starts it from a seed that differs at each run, and gives that seed.",
          [](Session& session) -> Integer {
              const unsigned seed = session.team.once([] { return std::random_device()(); });
              session.service<LibraryGenerator>().seed(seed);
              return seed;
          });
}

} // namespace ritz
