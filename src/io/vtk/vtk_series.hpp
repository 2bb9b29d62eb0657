// A time series for ParaView: a .vtu file for each step, and a .pvd file that lists them.
#pragma once

#include "io/vtk/vtk_file.hpp"

#include <optional>

namespace ritz {

/// Which of the parts of a distributed mesh this process writes.
struct VtkPiece {
    int number = 0;
    int count = 1;
};

class VtkSeries {
public:
    /// For "flow.vtu", the steps are "flow_0000.vtu", "flow_0001.vtu"..., and the index is "flow.pvd".
    explicit VtkSeries(const std::string& path);

    /// Takes over the steps in the index that an earlier run left: those that come before `time`, if that is given.
    void resume(std::optional<double> time);

    /// Writes a step and then the index. The time is the step's number unless it is given. Of several pieces, each has
    /// a file, "flow_0000_3.vtu", and the first writes the index of all.
    void add(const VtkContent& content, std::optional<double> time, VtkPiece piece = {});

private:
    std::string stem_;
    Integer steps_ = 0;
    std::string entries_;
};

} // namespace ritz
