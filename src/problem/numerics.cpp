#include "problem/numerics.hpp"

#include "problem/recognition/recognition.hpp"

namespace ritz {

Numerics::Numerics(ThreadPool& threads, const Job& job, const Team& team, WarningSink warn, std::function<void()> poll)
    : team_backend_(make_petsc_backend(job, team)), workspace_(threads, team, std::move(warn), std::move(poll)),
      solvers_(threads, workspace_.cache(), team_backend_.get()) {
    solvers_.set_host({[this](const std::shared_ptr<const TracedForm>& form) { return recognise(workspace_, form); },
                       [this](const std::string& text) {
                           if (show_progress) show_progress(text);
                           if (!text.empty()) workspace_.poll();
                       }});
}

} // namespace ritz
