// The built-ins that fit a mesh to a function, or draw curves, distances and parts out of one.
#pragma once

namespace ritz {

class Library;

void declare_adaptmesh(Library& library);
void declare_metrics(Library& library);
void declare_high_order_metrics(Library& library);
void declare_mmg(Library& library);
void declare_curves(Library& library);
void declare_partitions(Library& library);

inline void declare_adaptation(Library& library) {
    declare_adaptmesh(library);
    declare_metrics(library);
    declare_high_order_metrics(library);
    declare_mmg(library);
    declare_curves(library);
    declare_partitions(library);
}

} // namespace ritz
