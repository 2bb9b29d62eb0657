#include "algebra/blocks/border.hpp"

#include <cmath>

namespace ritz {

Bordering::Bordering(const MatrixShare<double>& matrix, const Packing& packing, Orientation orientation,
                     const VectorMap<double>& inner, ThreadPool& pool) {
    const VectorSpace& space = packing.space();
    const auto line_of = [&](Index unknown, Orientation way) {
        std::vector<double> unit(matrix.row_count());
        std::vector<double> image(unit.size());
        unit[unknown] = 1;
        matrix.multiply(unit, image, pool, way);
        std::vector<double> packed(space.size());
        packing.pack(image, packed);
        return packed;
    };
    for (const PackedBlock& block : packing.blocks()) {
        if (block.model.role != BlockRole::constant || block.size() == 0) continue;
        const Index unknown = block.model.unknowns.front();
        Unknown added{packing.place_of(unknown), line_of(unknown, opposite(orientation)),
                      std::vector<double>(space.size())};
        const std::vector<double> column = line_of(unknown, orientation);
        inner(column, added.response);
        correct(column, added.response, space);
        added.response[added.place] = -1;
        added.pivot = -space.product(added.row, added.response);
        // It may meet only unknowns that are added later. Any pivot then leaves the preconditioner invertible.
        if (!std::isnormal(added.pivot)) added.pivot = 1;
        unknowns_.push_back(std::move(added));
    }
}

void Bordering::correct(std::span<const double> r, std::span<double> z, const VectorSpace& space) const {
    for (const Unknown& unknown : unknowns_) {
        const double value = (r[unknown.place] - space.product(unknown.row, z)) / unknown.pivot;
        space.for_each_entry([&](std::size_t i) { z[i] -= value * unknown.response[i]; });
    }
}

} // namespace ritz
