// Lets a script that runs as a team give different tasks to groups of its ranks, as fourier.idp does with its modes.
// Without a team there is one group, which has every task.
#include "builtins/parallel/mpi_names.hpp"
#include "runtime/session.hpp"
#include "values/arrays/dense_matrix.hpp"

#include <map>

namespace ritz {
namespace {

class RankGroups : public Service {
public:
    explicit RankGroups(Session& session) : team_(session.team) {}

    void split(Integer wanted) {
        if (wanted < 1) fail("the ranks cannot be split into {} groups", wanted);
        // An error that the script caught may have left the last split open.
        if (!std::exchange(is_split_, true)) all_ = team_.ranks();
        if (!all_) return;
        count_ = std::min<Integer>(wanted, all_->size());
        own_ = all_->rank() * count_ / all_->size();
        // The same groups come back each time, and with them their matrices.
        CommunicatorPtr& group = groups_[count_];
        if (!group) group = count_ == 1 ? all_ : all_->split(static_cast<int>(own_), 0);
        team_.regroup(group);
    }

    void join() {
        require_split();
        is_split_ = false;
        team_.regroup(all_);
    }

    bool has_task(Integer task) const {
        require_split();
        return (task % count_ + count_) % count_ == own_;
    }

    void sum(DenseMatrix<double>& table) const {
        require_split();
        if (count_ == 1) return;
        std::vector<double> entries(table.row_count() * table.column_count());
        const auto entry = [&](Integer i) -> double& { return table(i % table.row_count(), i / table.row_count()); };
        // The ranks of a group hold the same table, so one speaks for it.
        for (Integer i = 0; team_.leads() && i < std::ssize(entries); ++i) entries[i] = entry(i);
        all_->sum(entries);
        for (Integer i = 0; i < std::ssize(entries); ++i) entry(i) = entries[i];
    }

private:
    void require_split() const {
        if (!is_split_) throw Error("the ranks are not split into groups", "call `splitRanks(n)` first");
    }

    Team& team_;
    bool is_split_ = false;
    CommunicatorPtr all_;
    Integer count_ = 1;
    Integer own_ = 0;
    std::map<Integer, CommunicatorPtr> groups_;
};

} // namespace

void declare_rank_groups(Library& library) {
    library.topic("Groups of ranks");
    library.function("splitRanks(n)",
                     "Under `mpirun`, splits the ranks into at most `n` groups that work by themselves.",
                     [](Session& session, Integer count) { session.service<RankGroups>().split(count); });
    library
        .function("isOwnTask(k)", "Whether task `k` falls to this rank's group. The groups take tasks in turn.",
                  [](Session& session, Integer task) { return session.service<RankGroups>().has_task(task); })
        .with_effects();
    library.function("sumOverGroups(table)", "Replaces a table by the sum of the groups' tables.",
                     [](Session& session, DenseMatrix<double>& table) { session.service<RankGroups>().sum(table); });
    library.function("joinRanks()", "Ends a split. The groups must hold the same values again by then.",
                     [](Session& session) { session.service<RankGroups>().join(); });
}

} // namespace ritz
