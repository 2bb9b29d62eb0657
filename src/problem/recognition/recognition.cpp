#include "problem/recognition/recognition.hpp"

#include "fem/assembly/assembly.hpp"
#include "problem/recognition/element_nodes.hpp"
#include "problem/recognition/factor_estimate.hpp"
#include "problem/recognition/form_reader.hpp"

namespace ritz {
namespace {

class FormModel final : public SystemModel {
public:
    FormModel(Workspace& workspace, std::vector<SpacePtr> spaces, FormReader reader)
        : workspace_(workspace), spaces_(std::move(spaces)), parts_(parts_of(spaces_)), reader_(std::move(reader)) {}

    std::string name() const override {
        return has(BlockRole::velocity) ? "flow" : has(BlockRole::displacement) ? "elasticity" : "diffusion";
    }
    int dimension() const override { return spaces_.front()->mesh().dimension(); }
    Index unknown_count() const override { return dof_count(spaces_); }
    bool is_symmetric() const override { return reader_.is_mirrored(); }

    double usual_iterations() const override {
        if (reader_.has_cross_diffusion()) return HUGE_VAL;
        return has(BlockRole::velocity) ? 80 : has(BlockRole::displacement) ? 40 : 20;
    }

    FactorSize factor_size() const override { return estimate_factors(workspace_, spaces_); }

    std::vector<ModelBlock> blocks() const override {
        std::vector<ModelBlock> blocks;
        for (const FormBlock& block : reader_.blocks()) {
            const std::shared_ptr<const ElementNodes> nodes = nodes_of(block);
            std::vector<Index> unknowns;
            unknowns.reserve(block.components.size() * nodes->set().count());
            for (Index node = 0; node < nodes->set().count(); ++node)
                for (const int component : block.components)
                    unknowns.push_back(nodes->unknown_at(node, parts_[component]));
            blocks.push_back({block.role,
                              {nodes, &nodes->set()},
                              static_cast<int>(block.components.size()),
                              std::move(unknowns),
                              reader_.has_rotations(block),
                              !reader_.has_convection(block)});
        }
        return blocks;
    }

    std::optional<MatrixShare<double>> pressure_terms() const override {
        FormReader reader = reader_;
        const Symbol integrand = reader.pressure_integrand();
        if (!integrand) return std::nullopt;
        const Integral integral{{spaces_.front()->shared_mesh()}, {integrand, reader.graph().constant(0)}};
        return assemble_matrix<double>(workspace_, reader.graph(),
                                       {.trial = spaces_, .test = spaces_, .integrals = {integral}, .compact = true});
    }

    std::vector<double> mobility(std::span<const double> speeds) const override {
        const FormBlock& velocity = reader_.blocks().back();
        return nodes_of(velocity)->mobility(parts_[velocity.components.front()], speeds);
    }

private:
    bool has(BlockRole role) const { return std::ranges::count(reader_.blocks(), role, &FormBlock::role) > 0; }
    std::shared_ptr<const ElementNodes> nodes_of(const FormBlock& block) const {
        return ElementNodes::of(workspace_, parts_[block.components.front()]);
    }

    Workspace& workspace_;
    std::vector<SpacePtr> spaces_;
    std::vector<SpacePart> parts_;
    FormReader reader_;
};

} // namespace

std::shared_ptr<const SystemModel> recognise(Workspace& workspace, const std::shared_ptr<const TracedForm>& traced) {
    std::optional<FormReader> reader = FormReader::read(*traced);
    return reader ? std::make_shared<FormModel>(workspace, traced->form.trial, std::move(*reader)) : nullptr;
}

} // namespace ritz
