// A distributed mesh on disk. `NAME.dmesh` is a short text that lists a checksum for each rank's part, and the part is
// the file `NAME.RANK.CHECKSUM.dmesh`. New parts are written beside the old ones, so replacing the list replaces all.
#pragma once

#include "parallel/subdomain.hpp"

namespace ritz {

// All ranks call these, and if one fails then all throw its Error.

void save_subdomains(const std::string& name, const LocalMesh& local);
LocalMesh load_subdomains(const std::string& name, const CommunicatorPtr& ranks);

/// The two readers, which throw an Error for anything that was not written so.
std::vector<std::uint64_t> parse_part_list(std::string_view text);
LocalMesh parse_part(std::string_view bytes, int rank_count, CommunicatorPtr ranks = nullptr);

} // namespace ritz
