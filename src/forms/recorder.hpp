// Watches the trace of an objective or of a problem, and keeps on a tape what the tracer would reduce to a number: the
// controls, the integrals and the point values. What it cannot follow must not depend on a control or on the solution.
#pragma once

#include "forms/integral_syntax.hpp"
#include "forms/probe.hpp"
#include "problem/gradient/tape.hpp"
#include "runtime/tracer.hpp"

#include <deque>

namespace ritz {

/// It serves one graph, and must outlive it.
class Recorder final : public TraceWatcher {
public:
    /// `probe` changes the controls and the solution. `moving_mesh` is the control among them that is a mesh, or null.
    Recorder(Session& session, Probe& probe, const MeshValue* moving_mesh)
        : session_(session), probe_(probe), moving_mesh_(moving_mesh) {}

    std::optional<ComplexSymbol> trace(Tracer& tracer, const Node& node) override;
    void require_fixed(Tracer& tracer, const Node& node) override;
    PointCallback watch(const Node& node, PointCallback call) override;

    /// Whether an integral is over the moving mesh.
    bool moves(const DomainSyntax& domain);
    /// Throws if the probe changes the digest of the value of `node`.
    void require_same(const Node& node, const std::function<Digest()>& digest);
    /// The same for all that is evaluated point by point, in the tape's measurements and in `evaluate_rest`.
    void require_fixed_callbacks(Graph& graph, const std::function<void()>& evaluate_rest);

    Tape tape;

private:
    struct Callback {
        const Node* node = nullptr;
        /// Of the values that it has given.
        Digest digest{};
    };

    ComplexSymbol record_integral(Tracer& tracer, const Node& node, const IntegralSyntax& syntax);
    ComplexSymbol record(Graph& graph, Measurement measurement, ComplexSymbol value, Complex result);
    [[noreturn]] void refuse(const Node& node, std::string_view cause, std::string help) const;
    [[noreturn]] void refuse_hidden(const Node& node) const;

    Session& session_;
    Probe& probe_;
    const MeshValue* moving_mesh_;
    std::deque<Callback> callbacks_;
};

/// The script's words for a place, on one line and in backquotes.
std::string quoted(const Session& session, Location location);

} // namespace ritz
