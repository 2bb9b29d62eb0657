#include "modules/mpi/mpi_communicator.hpp"

#include "base/error.hpp"
#include "base/team.hpp"
#include "modules/mpi/impasse.hpp"

#include <array>
#include <limits>
#include <list>

namespace ritz {
namespace {

constexpr int message_tag = 0;

void check(int code) {
    if (code == MPI_SUCCESS) return;
    std::array<char, MPI_MAX_ERROR_STRING> text{};
    int length = 0;
    MPI_Error_string(code, text.data(), &length);
    throw Error(fmt::format("the ranks could not communicate: {}", text.data()),
                "every rank must make the same collective calls, with arrays of the same size");
}

int count_of(std::size_t size) {
    if (size > std::numeric_limits<int>::max()) fail("a message of {} items is more than MPI can send at once", size);
    return static_cast<int>(size);
}

/// Where each part starts when they are joined, and then the total.
std::vector<int> offsets_of(const std::vector<int>& sizes) {
    std::vector<int> offsets{0};
    for (const int size : sizes) offsets.push_back(count_of(std::size_t(offsets.back()) + size));
    return offsets;
}

MPI_Op operation_of(Combination how) {
    const std::array operations{MPI_SUM, MPI_PROD, MPI_MAX,  MPI_MIN, MPI_LAND,
                                MPI_LOR, MPI_LXOR, MPI_BAND, MPI_BOR, MPI_BXOR};
    return operations.at(static_cast<std::size_t>(how));
}

struct Letter {
    Bytes bytes;
    MPI_Request request = MPI_REQUEST_NULL;
};

/// The messages on their way. They may outlive their communicator.
std::list<Letter>& outbox() {
    static std::list<Letter> letters;
    return letters;
}

bool has_left(Letter& letter) {
    int done = 0;
    check(MPI_Test(&letter.request, &done, MPI_STATUS_IGNORE));
    return done != 0;
}

class MpiCommunicator final : public Communicator {
public:
    explicit MpiCommunicator(MPI_Comm owned) : handle(owned) {
        MPI_Comm_set_errhandler(handle, MPI_ERRORS_RETURN);
        MPI_Comm_rank(handle, &rank_);
        MPI_Comm_size(handle, &size_);
    }
    MpiCommunicator(const MpiCommunicator&) = delete;
    MpiCommunicator& operator=(const MpiCommunicator&) = delete;
    ~MpiCommunicator() override {
        int ended = 0;
        MPI_Finalized(&ended);
        if (ended == 0 && !is_failing()) MPI_Comm_free(&handle);
    }

    int rank() const override { return rank_; }
    int size() const override { return size_; }

    void barrier() const override { roll_call(handle, CallKind::barrier); }

    void combine(std::span<double> values, Combination how) const override {
        combine_items(values.data(), values.size(), MPI_DOUBLE, how);
    }
    void combine(std::span<Integer> values, Combination how) const override {
        combine_items(values.data(), values.size(), MPI_INT64_T, how);
    }

    void broadcast(Bytes& bytes, int root) const override {
        roll_call(handle, CallKind::broadcast, root);
        std::uint64_t size = bytes.size();
        check(MPI_Bcast(&size, 1, MPI_UINT64_T, root, handle));
        bytes.resize(count_of(size));
        check(MPI_Bcast(bytes.data(), count_of(size), MPI_BYTE, root, handle));
    }

    Bytes concatenate(std::string_view bytes) const override {
        const int own = count_of(bytes.size());
        std::vector<int> sizes(size_);
        roll_call(handle, CallKind::concatenate);
        check(MPI_Allgather(&own, 1, MPI_INT, sizes.data(), 1, MPI_INT, handle));
        const std::vector<int> offsets = offsets_of(sizes);
        Bytes all(offsets.back(), '\0');
        check(MPI_Allgatherv(bytes.data(), own, MPI_BYTE, all.data(), sizes.data(), offsets.data(), MPI_BYTE, handle));
        return all;
    }

    std::vector<Bytes> exchange(const std::vector<Bytes>& messages) const override {
        std::vector<int> sent_sizes;
        Bytes sent;
        for (const Bytes& message : messages) {
            sent_sizes.push_back(count_of(message.size()));
            sent += message;
        }
        std::vector<int> sizes(size_);
        roll_call(handle, CallKind::exchange);
        check(MPI_Alltoall(sent_sizes.data(), 1, MPI_INT, sizes.data(), 1, MPI_INT, handle));
        const std::vector<int> offsets = offsets_of(sizes);
        Bytes all(offsets.back(), '\0');
        check(MPI_Alltoallv(sent.data(), sent_sizes.data(), offsets_of(sent_sizes).data(), MPI_BYTE, all.data(),
                            sizes.data(), offsets.data(), MPI_BYTE, handle));
        std::vector<Bytes> received;
        for (int source = 0; source < size_; ++source) received.push_back(all.substr(offsets[source], sizes[source]));
        return received;
    }

    CommunicatorPtr split(int colour, int key) const override {
        roll_call(handle, CallKind::split);
        MPI_Comm part = MPI_COMM_NULL;
        check(MPI_Comm_split(handle, colour < 0 ? MPI_UNDEFINED : colour, key, &part));
        return part == MPI_COMM_NULL ? nullptr : make_communicator(part);
    }

    void send(Bytes bytes, int target) const override {
        std::list<Letter>& letters = outbox();
        while (!letters.empty() && has_left(letters.front())) letters.pop_front();
        Letter& letter = letters.emplace_back(Letter{std::move(bytes)});
        check(MPI_Isend(letter.bytes.data(), count_of(letter.bytes.size()), MPI_BYTE, target, message_tag, handle,
                        &letter.request));
    }

    bool has_message(int source) const override {
        int found = 0;
        check(MPI_Iprobe(source == any_rank ? MPI_ANY_SOURCE : source, message_tag, handle, &found, MPI_STATUS_IGNORE));
        return found != 0;
    }

    Bytes receive(int source) const override {
        wait_until([&] { return has_message(source); });
        MPI_Status status{};
        check(MPI_Probe(source == any_rank ? MPI_ANY_SOURCE : source, message_tag, handle, &status));
        int size = 0;
        check(MPI_Get_count(&status, MPI_BYTE, &size));
        Bytes bytes(size, '\0');
        check(MPI_Recv(bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, message_tag, handle, MPI_STATUS_IGNORE));
        return bytes;
    }

    void wait_until(const std::function<bool()>& is_over) const override { wait_or_give_up(is_over); }

    void confirm_shared_error(Integer place, const std::string& message) const override {
        roll_call_after_error(handle, place, message);
    }

    MPI_Comm handle;

private:
    void combine_items(void* items, std::size_t size, MPI_Datatype type, Combination how) const {
        const int count = count_of(size);
        // The count, the operation and the type, each in bits of its own.
        roll_call(handle, CallKind::combine,
                  Integer{count} << 8 | static_cast<Integer>(how) << 1 | (type == MPI_DOUBLE ? 1 : 0));
        check(MPI_Allreduce(MPI_IN_PLACE, items, count, type, operation_of(how), handle));
    }

    int rank_ = 0;
    int size_ = 1;
};

} // namespace

CommunicatorPtr make_communicator(MPI_Comm handle) {
    return std::make_shared<MpiCommunicator>(handle);
}

MPI_Comm handle_of(const Communicator& ranks) {
    return ranks.size() == 1 ? MPI_COMM_SELF : static_cast<const MpiCommunicator&>(ranks).handle;
}

} // namespace ritz
