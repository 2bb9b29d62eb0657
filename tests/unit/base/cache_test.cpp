#include "base/cache.hpp"

#include <gtest/gtest.h>

namespace ritz {
namespace {

constexpr double large = 1e7;

CacheKey key_of(int number) {
    CacheKey key("number");
    key.add_number(number);
    return key;
}

/// Whether it had to be made.
bool ask_for(Cache& cache, int number, const Cache::Holder& holder = {}) {
    if (cache.find<const int>(key_of(number))) return false;
    cache.keep(key_of(number), std::make_shared<int>(number), large, holder);
    return true;
}

TEST(Caches, WhatServedOnceMakesWayUnlessItIsHeld) {
    Cache cache(100 * large);
    auto holder = std::make_shared<int>();
    ask_for(cache, 0, holder);
    for (int number = 1; number < 20; ++number) ask_for(cache, number);
    EXPECT_LT(cache.bytes(), 2.1 * large);
    EXPECT_FALSE(ask_for(cache, 0));
    holder.reset();
    cache.make_room();
    EXPECT_EQ(cache.bytes(), 0);
}

TEST(Caches, ACycleIsLearnedInItsSecondTurnAndForgottenAfterIt) {
    Cache cache(100 * large);
    int made = 0;
    for (int turn = 0; turn < 40; ++turn) made += ask_for(cache, turn % 4);
    EXPECT_EQ(made, 8);
    for (int number = 10; number < 20; ++number) ask_for(cache, number);
    EXPECT_LT(cache.bytes(), 1.1 * large);
}

TEST(Caches, TheCapacityBoundsEvenWhatIsHeld) {
    Cache cache(3.5 * large);
    const auto holder = std::make_shared<int>();
    for (int number = 0; number < 6; ++number) ask_for(cache, number, holder);
    EXPECT_LT(cache.bytes(), 3.5 * large);
    EXPECT_FALSE(ask_for(cache, 3));
    EXPECT_TRUE(ask_for(cache, 2));
}

TEST(Caches, AnEntryGoesWithTheObjectsOfItsKeyAndALoanHoldsIt) {
    Cache cache(100 * large);
    auto object = std::make_shared<int>();
    CacheKey key("of an object");
    key.add_object(object);
    const auto result = std::make_shared<const int>(7);
    cache.keep(key, result, large);
    const std::shared_ptr<const int> lent = cache.lend(key, result);
    cache.make_room();
    EXPECT_EQ(cache.find<const int>(key), result);
    object.reset();
    EXPECT_EQ(cache.find<const int>(key), nullptr);
    cache.make_room();
    EXPECT_EQ(cache.bytes(), 0);
    EXPECT_EQ(*lent, 7);
}

TEST(Digests, TellApartEveryChangeOfOneBitAndOfTheLength) {
    std::vector<std::byte> bytes(70);
    const Digest plain = digest_of(bytes);
    for (std::size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
        std::vector<std::byte> changed = bytes;
        changed[bit / 8] ^= std::byte(1 << bit % 8);
        EXPECT_NE(digest_of(changed), plain);
    }
    EXPECT_NE(digest_of(std::span(bytes).first(69)), plain);
    EXPECT_NE(digest_of(bytes, plain), plain);
}

} // namespace
} // namespace ritz
