// Times the window's redrawing of a field on 500,000 triangles: all but handing the pixels to the display.
// It fails if the best of ten redraws of a field takes more than 100 ms.
#include "plot/picture.hpp"
#include "plot/viewer.hpp"
#include "support/scenes.hpp"

#include <chrono>
#include <fmt/core.h>

namespace {

using namespace ritz;

struct Case {
    const char* name;
    const char* keys;
    bool has_target;
};

double best_milliseconds(plot::Viewer& viewer) {
    double best = 1e9;
    for (int run = 0; run < 10; ++run) {
        const auto start = std::chrono::steady_clock::now();
        viewer.press('r', {});
        plot::to_pixels(viewer.draw());
        const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
        best = std::min(best, time.count());
    }
    return best;
}

} // namespace

int main() {
    const auto wave = [](const Point& point) { return std::sin(9 * point.x) * std::cos(7 * point.y); };
    const MeshPtr mesh = testing::share(square_mesh(500, 500));
    bool fast = true;
    for (const int degree : {1, 2}) {
        plot::Viewer viewer;
        viewer.resize(860, 600);
        viewer.show(std::make_shared<const plot::Scene>(testing::scene_of(mesh, degree, wave, false)));
        for (const Case& shown :
             {Case{"isolines", "=", true}, Case{"filled", "=f", true}, Case{"zoomed", "=f++++++", true},
              Case{"heights", "=f3", true}, Case{"filled, with the mesh", "=fm", false}}) {
            for (const char* key = shown.keys; *key != '\0'; ++key) viewer.press(*key, {400, 300});
            const double time = best_milliseconds(viewer);
            fmt::print("P{} {:24} {:5.0f} ms\n", degree, shown.name, time);
            fast &= time <= 100 || !shown.has_target;
        }
    }
    return fast ? 0 : 1;
}
