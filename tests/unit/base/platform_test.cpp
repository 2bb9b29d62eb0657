#include "base/platform/loader.hpp"
#include "base/platform/memory.hpp"
#include "base/platform/numerics.hpp"
#include "base/platform/processes.hpp"
#include "base/platform/threads.hpp"

#include <cmath>
#include <fcntl.h>
#include <gtest/gtest.h>
#include <poll.h>
#include <thread>
#include <unistd.h>

namespace ritz::platform {
namespace {

bool is_readable(int descriptor) {
    pollfd watched{descriptor, POLLIN, 0};
    return poll(&watched, 1, 0) == 1;
}

TEST(Platform, GeneratesTheNumbersOfGnuRandom) {
    EXPECT_EQ(AdditiveGenerator().next(), 1804289383);
#ifdef __GLIBC__
    for (const unsigned seed : {0U, 1U, 42U, 2147483647U, 2147483648U, 2147483649U, 4294967295U}) {
        AdditiveGenerator generator(seed);
        srandom(seed);
        for (int draw = 0; draw < 100; ++draw) ASSERT_EQ(generator.next(), random()) << seed;
    }
#endif
}

TEST(Platform, LogGammaIsThatOfTheAbsoluteValue) {
    EXPECT_NEAR(log_gamma(5), std::log(24.0), 1e-14);
    EXPECT_NEAR(log_gamma(-0.5), std::log(2 * std::sqrt(std::acos(-1.0))), 1e-14);
}

TEST(Platform, EachThreadIsInItsOwnStack) {
    const auto check = [] {
        const std::span<const char> stack = own_stack();
        const auto* here = static_cast<const char*>(__builtin_frame_address(0));
        EXPECT_GT(here - stack.data(), 128 << 10);
        EXPECT_LT(here - stack.data(), std::ssize(stack) + 4096);
    };
    check();
    std::thread(check).join();
}

TEST(Platform, DoorbellNeverBlocks) {
    const Doorbell bell;
    bell.clear();
    EXPECT_FALSE(is_readable(bell.descriptor()));
    bell.ring();
    EXPECT_TRUE(bell.take_ring(0));
    EXPECT_FALSE(bell.take_ring(1));
    for (int ring = 0; ring < 70'000; ++ring) bell.ring();
    EXPECT_TRUE(is_readable(bell.descriptor()));
    bell.clear();
    EXPECT_FALSE(is_readable(bell.descriptor()));
}

TEST(Platform, ProgramsInheritNoChannel) {
    for (const Ends& ends : {open_pipe().value(), open_socket_pair().value()})
        for (const int end : ends) {
            EXPECT_EQ(fcntl(end, F_GETFD), FD_CLOEXEC);
            close(end);
        }
}

TEST(Platform, TakesAPendingSignalOnce) {
    sigset_t signals;
    sigset_t earlier;
    sigemptyset(&signals);
    sigaddset(&signals, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &signals, &earlier);
    EXPECT_FALSE(take_pending_signal(signals));
    std::raise(SIGUSR1);
    EXPECT_TRUE(take_pending_signal(signals));
    EXPECT_FALSE(take_pending_signal(signals));
    pthread_sigmask(SIG_SETMASK, &earlier, nullptr);
}

TEST(Platform, KnowsWhatFits) {
    EXPECT_TRUE(has_room_for(1 << 20, 1 << 20));
    EXPECT_FALSE(has_room_for(std::size_t{1} << 60, 0));
    EXPECT_GT(memory_limit(), 1e8);
}

TEST(Platform, FindsItsOwnFile) {
    EXPECT_EQ(own_file().filename(), "test_base");
}

} // namespace
} // namespace ritz::platform
