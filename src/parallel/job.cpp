#include "parallel/job.hpp"

#include "base/error.hpp"
#include "base/files/sandbox.hpp"
#include "base/process/module.hpp"
#include "parallel/petsc_options.hpp"

#include <cstdlib>
#include <deque>
#include <iostream>

namespace ritz {
namespace {

/// A program that a script starts inherits the launcher's variables, but is no rank.
constexpr const char* inside_rank = "RITZ_INSIDE_RANK";

std::optional<int> number_in_environment(std::initializer_list<const char*> names) {
    for (const char* name : names)
        if (const char* text = std::getenv(name)) return std::atoi(text);
    return {};
}

/// One rank, without MPI.
class LoneCommunicator final : public Communicator {
public:
    int rank() const override { return 0; }
    int size() const override { return 1; }
    void barrier() const override {}
    void combine(std::span<double> /*values*/, Combination /*how*/) const override {}
    void combine(std::span<Integer> /*values*/, Combination /*how*/) const override {}
    void broadcast(Bytes& /*bytes*/, int /*root*/) const override {}
    Bytes concatenate(std::string_view bytes) const override { return Bytes(bytes); }
    std::vector<Bytes> exchange(const std::vector<Bytes>& messages) const override { return messages; }
    CommunicatorPtr split(int colour, int /*key*/) const override {
        return colour < 0 ? nullptr : std::make_shared<LoneCommunicator>();
    }

    void send(Bytes bytes, int /*target*/) const override { messages_.push_back(std::move(bytes)); }
    bool has_message(int /*source*/) const override { return !messages_.empty(); }
    Bytes receive(int source) const override {
        wait_until([&] { return has_message(source); });
        Bytes first = std::move(messages_.front());
        messages_.pop_front();
        return first;
    }
    void wait_until(const std::function<bool()>& is_over) const override {
        if (!is_over())
            throw Error("this waits for a message, but there is no other rank to send it",
                        "start several with `mpirun -np 2 ritz SCRIPT`");
    }
    void confirm_shared_error(Integer /*place*/, const std::string& /*message*/) const override {}

private:
    mutable std::deque<Bytes> messages_;
};

class Discarder final : public std::streambuf {
    int overflow(int letter) override { return traits_type::not_eof(letter); }
    std::streamsize xsputn(const char* /*text*/, std::streamsize count) override { return count; }
};

/// Gives every rank the lines that the leader reads: the launcher hands the standard input to it alone.
class SharedInput final : public std::streambuf {
public:
    SharedInput(std::streambuf* source, CommunicatorPtr ranks) : source_(source), team_(std::move(ranks)) {}

private:
    int underflow() override {
        line_ = team_.ask_leader([this] {
            std::istream input(source_);
            Bytes line;
            return std::getline(input, line) && !input.eof() ? line + '\n' : line;
        });
        setg(line_.data(), line_.data(), line_.data() + line_.size());
        return line_.empty() ? traits_type::eof() : traits_type::to_int_type(line_.front());
    }

    std::streambuf* source_;
    Team team_;
    Bytes line_;
};

} // namespace

std::optional<Launch> find_launch() {
    const std::optional<int> rank = number_in_environment({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"});
    if (!rank || std::getenv(inside_rank) != nullptr) return {};
    return Launch{*rank,
                  number_in_environment({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}).value_or(0)};
}

bool has_petsc_module() {
    return !find_installed("lib/ritz/petsc.so").empty();
}

struct Job::TeamStreams {
    explicit TeamStreams(const CommunicatorPtr& ranks) : shared_input(input, ranks) {
        std::cin.rdbuf(&shared_input);
        if (ranks->rank() == 0) return;
        std::cout.rdbuf(&discarder);
        std::cerr.rdbuf(&discarder);
    }
    TeamStreams(const TeamStreams&) = delete;
    TeamStreams& operator=(const TeamStreams&) = delete;
    ~TeamStreams() {
        std::cin.rdbuf(input);
        std::cout.rdbuf(output);
        std::cerr.rdbuf(errors);
    }

    std::streambuf* input = std::cin.rdbuf();
    std::streambuf* output = std::cout.rdbuf();
    std::streambuf* errors = std::cerr.rdbuf();
    SharedInput shared_input;
    Discarder discarder;
};

Job::Job() : self_(std::make_shared<LoneCommunicator>()), world_(self_->split(0, 0)) {}

Job::~Job() = default;

const PetscModule<double>& Job::start(const std::vector<std::string>& arguments) {
    if (module_ != nullptr) return *module_;
    // MPI needs files outside the working folder, and PETSc's options can name any file or host.
    require_unrestricted("MPI and PETSc");
    if (!has_petsc_module())
        throw Error("this needs PETSc and MPI, and Ritz was built without its petsc module",
                    "install Debian's petsc-dev and openmpi-bin, then build Ritz again; `./dev test` does both",
                    ErrorKind::plugin);
    // The ranks fill the cores. Libraries read these as they load.
    for (const char* name : {"OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"}) setenv(name, "1", 0);
    // A process that was not launched then starts no daemon.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    mpi_ = &load_module<MpiModule>("mpi");
    // MPI outlives this job.
    world_ = mpi_->start([give_up = give_up_](const Error& cause) { (*give_up)(cause); });
    const auto& loaded = load_module<PetscModule<double>>("petsc");
    petsc_options_ = petsc_options_among(arguments);
    loaded.start(*mpi_, petsc_options_);
    module_ = &loaded;
    setenv(inside_rank, "1", 1);
    return loaded;
}

const PetscModule<Complex>& Job::start_complex(const std::vector<std::string>& arguments) {
    start(arguments);
    if (complex_module_ != nullptr) return *complex_module_;
    const auto& loaded = load_module<PetscModule<Complex>>("petsc_complex");
    loaded.start(*mpi_, petsc_options_);
    complex_module_ = &loaded;
    return loaded;
}

void Job::work_as_team() {
    streams_ = std::make_unique<TeamStreams>(world_);
}

void Job::work_apart() {
    streams_.reset();
}

int Job::stop(int exit_code, const std::string& message) const {
    if (mpi_ != nullptr) return mpi_->stop(exit_code, message);
    std::cerr << message;
    return exit_code;
}

} // namespace ritz
