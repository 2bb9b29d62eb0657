// What the files of the plugin `gsl` share.
#pragma once

#include "algebra/special/gsl_module.hpp"
#include "base/process/module.hpp"

#include <string>

namespace ritz {

inline const GslModule& gsl_module() {
    static const GslModule& module = load_module<GslModule>("gsl");
    return module;
}

/// A variable of the type `gslrng`. Its generator is made on first use.
class GeneratorValue {
public:
    static std::string script_name() { return "gslrng"; }

    explicit GeneratorValue(int kind = -1) : kind_(kind) {}
    GeneratorValue(const GeneratorValue& other)
        : kind_(other.kind_), generator_(other.generator_ ? other.generator_->copy() : nullptr) {}
    GeneratorValue(GeneratorValue&&) noexcept = default;
    GeneratorValue& operator=(const GeneratorValue&) = delete;
    GeneratorValue& operator=(GeneratorValue&&) noexcept = default;
    ~GeneratorValue() = default;

    GslGenerator& get() {
        if (!generator_) generator_ = gsl_module().make_generator(kind_);
        return *generator_;
    }

private:
    int kind_;
    std::unique_ptr<GslGenerator> generator_;
};

} // namespace ritz
