#include "algebra/system/symmetry.hpp"
#include "fem/assembly/assembly.hpp"
#include "mesh/generate/structured.hpp"
#include "parallel/job.hpp"
#include "parallel/petsc_options.hpp"
#include "parallel/space_numbering.hpp"
#include "parallel/team_system.hpp"
#include "symbolic/formula.hpp"
#include "unit/parallel/thread_ranks.hpp"

#include <atomic>
#include <gtest/gtest.h>

namespace ritz {
namespace {

/// One rank's tools, or without `ranks` those of a serial run.
struct Rank {
    explicit Rank(CommunicatorPtr ranks = nullptr) : team(std::move(ranks)) {}

    SpacePtr quadratic_space(MeshPtr mesh) {
        return make_space(workspace, std::move(mesh), {find_element("P2", 2, 2)});
    }

    /// Of a weighted mass, with a condition on one side.
    MatrixShare<double> assemble(const MeshPtr& mesh) {
        Graph graph;
        const Formula weight = 1 + Formula{&graph, graph.quantity(Quantity::x)};
        const Symbol zero = graph.constant(0);
        const Symbol integrand = weight * graph.argument(Role::trial, 0) * graph.argument(Role::test, 0);
        const SpacePtr space = quadratic_space(mesh);
        return assemble_matrix<double>(workspace, graph,
                                       {{space}, {space}, {{{mesh}, {integrand, zero}}}, {{{1}, {{0, {zero, zero}}}}}});
    }

    ThreadPool threads{1};
    Team team;
    Workspace workspace{threads, team};
};

MeshPtr square() {
    return std::make_shared<Mesh>(square_mesh(6, 5));
}

TEST(Teams, TheLeaderActsOnceAndAllLearnItsResultOrItsError) {
    std::atomic<int> runs = 0;
    on_ranks(3, [&](const CommunicatorPtr& ranks) {
        const Team team(ranks);
        EXPECT_EQ(team.once([&] { return 10 * ++runs + ranks->rank(); }), 10);
        try {
            team.once([] { throw Error("the disk is full", "free some"); });
            ADD_FAILURE();
        } catch (const Error& error) {
            EXPECT_EQ(error.what() + (", " + error.help()), "the disk is full, free some");
        }
    });
    EXPECT_EQ(runs, 1);
}

TEST(Shares, AddUpToTheSerialMatrixAndAreJudgedAlike) {
    const MeshPtr mesh = square();
    Rank serial;
    const MatrixShare<double> whole = serial.assemble(mesh);
    const Equations expected(whole, serial.threads);
    on_ranks(3, [&](const CommunicatorPtr& ranks) {
        Rank rank(ranks);
        const MatrixShare<double> share = rank.assemble(mesh);
        EXPECT_LT(share.part()->values.size(), whole.part()->values.size());
        const MatrixPtr<double> sum = share.gather();
        EXPECT_EQ(*sum->pattern, *whole.part()->pattern);
        for (std::size_t entry = 0; entry < sum->values.size(); ++entry)
            EXPECT_NEAR(sum->values[entry], whole.part()->values[entry], 1e-16);
        EXPECT_EQ(sum->origin->penalised, whole.origin()->penalised);

        const Equations equations(share, rank.threads);
        EXPECT_EQ(equations.free().rows, expected.free().rows);
        EXPECT_EQ(symmetry_of(share, equations, Mirror::transpose), Symmetry::certain);

        rank.team.regroup(nullptr);
        EXPECT_THROW(share.gather(), Error);
    });
}

TEST(Shares, EachRowGoesToARankThatAssembledSomeOfIt) {
    const MeshPtr mesh = square();
    on_ranks(3, [&](const CommunicatorPtr& ranks) {
        Rank rank(ranks);
        const MatrixShare<double> share = rank.assemble(mesh);
        const RowDistribution distribution(*ranks, share, 1);
        const std::vector<Index>& starts = share.part()->pattern->row_starts;
        for (const Index row : distribution.rows_of(ranks->rank())) {
            EXPECT_GT(starts[row + 1] - starts[row], 1);
            EXPECT_EQ(distribution.rows[distribution.numbers[row]], row);
        }
        EXPECT_EQ(ranks->combined(std::ssize(distribution.rows_of(ranks->rank())), Combination::sum), 13 * 11);
    });
}

TEST(Subdomains, NumberEachUnknownOnceAndAgreeOnTheOverlap) {
    const MeshPtr whole = square();
    const std::vector<int> owners = partition_cells(*whole, 3);
    on_ranks(3, [&](const CommunicatorPtr& ranks) {
        Rank rank;
        const Subdomain subdomain = choose_subdomain(ranks, *whole, owners, 1);
        const SpacePtr space = rank.quadratic_space(cut_out(*whole, subdomain.whole_cells));
        const Numbering numbering = number_space(subdomain, *space);
        EXPECT_EQ(ranks->combined(std::ssize(numbering.owned()), Combination::sum), 13 * 11);
        std::vector<double> heights;
        for (const Point& point : dof_coordinates({&space, 1})) heights.push_back(point.x + 100 * point.y);
        std::vector<double> copied = numbering.to_local<double>(numbering.to_owned<double>(heights));
        EXPECT_NE(copied, heights);
        numbering.copy_from_owners(copied);
        EXPECT_EQ(copied, heights);
    });
}

TEST(Subdomains, AMeshSurvivesItsJourney) {
    const MeshData mesh = cube_mesh(2, 1, 1);
    const MeshData copy = unpack_mesh(pack_mesh(mesh));
    EXPECT_EQ(copy.cells, mesh.cells);
    EXPECT_EQ(copy.border_labels, mesh.border_labels);
    EXPECT_EQ(pack_mesh(copy), pack_mesh(mesh));
}

TEST(PetscOptions, ArePickedFromTheArgumentsAndSetTheMethodAndTheTolerance) {
    EXPECT_EQ(petsc_options_among({"ritz", "-n", "3", "-ksp_rtol", "1e-3", "-log_view", "a.edp", "-Dx_y=1"}),
              " -ksp_rtol 1e-3 -log_view");
    SolverOptions options;
    follow_petsc_options("-pc_type lu", options);
    EXPECT_FALSE(options.is_iterative());
    follow_petsc_options("-ksp_rtol 0.1 -pc_type gamg -ksp_rtol 1e-9", options);
    EXPECT_EQ(options.method, SolverMethod::petsc);
    EXPECT_EQ(options.eps, 1e-9);
    follow_petsc_options("-ksp_atol 1e-4", options);
    EXPECT_EQ(options.eps, -1e-4);
}

TEST(Jobs, AProcessAloneIsOneRankThatCannotWaitForAnother) {
    const Job job;
    EXPECT_EQ(job.team_ranks(), nullptr);
    job.world()->send("note", 0);
    EXPECT_EQ(job.world()->receive(0), "note");
    EXPECT_THROW(job.world()->receive(0), Error);
    EXPECT_NE(Job().world(), job.world());
}

} // namespace
} // namespace ritz
