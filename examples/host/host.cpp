// A C++ program that has Ritz solve a Poisson problem whose source term is its own.
#include <cmath>
#include <iostream>
#include <numbers>
#include <ritz/ritz.hpp>

int main() {
    using std::numbers::pi;
    ritz::Interpreter interpreter;
    interpreter.set_integer("n", 16);
    interpreter.define("source", 2, [](std::span<const double> point) {
        return 2 * pi * pi * std::sin(pi * point[0]) * std::sin(pi * point[1]);
    });

    try {
        interpreter.run(R"(
            include "getARGV.idp"
            mesh Th = square(n, n);
            fespace Vh(Th, P2);
            Vh u, v;
            solve poisson(u, v) = int2d(Th)(dx(u)*dx(v) + dy(u)*dy(v)) - int2d(Th)(source(x, y)*v) + on(1, 2, 3, 4, u=0);
            plot(u, fill=true, ps="host.png");)");
    } catch (const ritz::ScriptFailure& failure) {
        std::cerr << failure.what();
        return failure.exit_code();
    }

    const double centre = interpreter.number("u(0.5, 0.5)");
    std::cout << interpreter.mesh("Th").vertices.size() << " vertices, " << interpreter.array("u[]").size()
              << " unknowns, and u = " << centre << " at the centre\n";
    return std::abs(centre - 1) < 1e-4 ? 0 : 1;
}
