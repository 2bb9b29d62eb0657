#include "runtime/script_error.hpp"

#include <new>

namespace ritz {

void compile_error(Location location, std::string message, std::string help) {
    throw ScriptError({location, std::move(message), std::move(help)});
}

void rethrow_at(Location location) {
    Diagnostic diagnostic{.location = location, .kind = ErrorKind::runtime};
    try {
        throw;
    } catch (const ScriptError&) {
        throw;
    } catch (const Error& error) {
        diagnostic.message = error.what();
        diagnostic.help = error.help();
        diagnostic.kind = error.kind();
    } catch (const std::bad_alloc&) {
        diagnostic.message = "there is not enough memory for this";
    } catch (const std::length_error&) {
        diagnostic.message = "this is too large to hold in memory";
    } catch (const std::exception& error) {
        diagnostic.message = error.what();
    }
    throw ScriptError(std::move(diagnostic));
}

} // namespace ritz
