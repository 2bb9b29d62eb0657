#include "parallel/subdomain_files.hpp"

#include "base/error.hpp"
#include "base/files/files.hpp"
#include "parallel/packing.hpp"

#include <algorithm>
#include <filesystem>
#include <sstream>

namespace ritz {
namespace {

constexpr std::string_view signature = "RitzDistributedMesh";
constexpr int version = 1;
/// A machine that orders its bytes otherwise reads another number.
constexpr int byte_order_mark = 0x01020304;

using Checksums = std::vector<std::uint64_t>;

/// FNV-1a
std::uint64_t checksum_of(std::string_view bytes) {
    std::uint64_t sum = 0xcbf29ce484222325;
    for (const char byte : bytes) sum = (sum ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
    return sum;
}

std::string list_path(const std::string& name) {
    return name + ".dmesh";
}

std::string part_path(const std::string& name, std::size_t rank, std::uint64_t checksum) {
    return fmt::format("{}.{}.{:016x}.dmesh", name, rank, checksum);
}

/// If the action fails on any rank, all throw the first such rank's Error.
void together(const Communicator& ranks, const std::function<void()>& action) {
    Packer failure;
    try {
        action();
    } catch (const Error& error) {
        failure(std::string(error.what()));
        failure(error.help());
    }
    const Bytes failures = ranks.concatenate(failure.bytes);
    if (failures.empty()) return;
    Unpacker unpack(failures);
    std::string message;
    std::string help;
    unpack(message);
    unpack(help);
    throw Error(message, help);
}

/// Names the file in an error of `parse`.
template <class Parse>
auto read_with(const std::string& path, const Parse& parse) {
    const std::string bytes = read_bytes(path);
    try {
        return parse(bytes);
    } catch (const Error& error) {
        throw Error(fmt::format("cannot load `{}`: {}", path, error.what()), error.help());
    }
}

/// Empty if there is no list that can be read.
Checksums earlier_parts(const std::string& name) {
    try {
        return parse_part_list(read_bytes(list_path(name)));
    } catch (const Error&) {
        return {};
    }
}

void remove_parts(const std::string& name, const Checksums& parts, const Checksums& kept) {
    std::error_code ignored;
    for (std::size_t rank = 0; rank < parts.size(); ++rank)
        if (rank >= kept.size() || kept[rank] != parts[rank])
            std::filesystem::remove(part_path(name, rank, parts[rank]), ignored);
}

std::string list_text(const Checksums& parts) {
    std::string text = fmt::format("{} {}\n{}\n", signature, version, parts.size());
    for (const std::uint64_t checksum : parts) text += fmt::format("{:016x}\n", checksum);
    return text;
}

} // namespace

Checksums parse_part_list(std::string_view text) {
    std::istringstream words{std::string(text)};
    std::string first;
    int found_version = 0;
    if (!(words >> first >> found_version) || first != signature) fail("it was not written by `DmeshSave`");
    if (found_version != version)
        fail("its format has version {}, and this release reads version {}", found_version, version);
    std::size_t count = 0;
    words >> count;
    Checksums parts;
    for (std::string word; words >> word;) {
        if (word.size() != 16 || word.find_first_not_of("0123456789abcdef") != std::string::npos) fail("it is damaged");
        parts.push_back(std::stoull(word, nullptr, 16));
    }
    if (count == 0 || parts.size() != count) fail("it is damaged");
    return parts;
}

LocalMesh parse_part(std::string_view bytes, int rank_count, CommunicatorPtr ranks) {
    Unpacker unpack(bytes);
    std::vector<int> header;
    unpack(header);
    if (header != std::vector{byte_order_mark, version}) fail("it comes from another release or kind of machine");
    const auto mesh = std::make_shared<const Mesh>(unpack.mesh());
    Subdomain part{std::move(ranks)};
    unpack(part.whole_cells);
    unpack(part.owners);
    const std::vector<Index>& cells = part.whole_cells;
    if (std::ssize(cells) != mesh->cell_count() || part.owners.size() != cells.size() ||
        std::ranges::adjacent_find(cells, std::greater_equal()) != cells.end() || (!cells.empty() && cells[0] < 0) ||
        std::ranges::any_of(part.owners, [&](int owner) { return owner < 0 || owner >= rank_count; }))
        fail("its cells have impossible numbers or owners");
    return {mesh, std::make_shared<const Subdomain>(std::move(part))};
}

void save_subdomains(const std::string& name, const LocalMesh& local) {
    const Communicator& ranks = *local.subdomain->ranks;
    Packer pack;
    pack(std::vector{byte_order_mark, version});
    pack.mesh(local.mesh->data());
    pack(local.subdomain->whole_cells);
    pack(local.subdomain->owners);
    const std::uint64_t checksum = checksum_of(pack.bytes);
    const Checksums parts = from_bytes<std::uint64_t>(ranks.concatenate(to_bytes<std::uint64_t>({&checksum, 1})));

    const bool keeps_list = ranks.rank() == 0;
    const Checksums earlier = keeps_list ? earlier_parts(name) : Checksums();
    try {
        together(ranks, [&] { write_file(part_path(name, ranks.rank(), checksum), pack.bytes); });
        together(ranks, [&] {
            if (!keeps_list) return;
            write_file(list_path(name), list_text(parts));
            remove_parts(name, earlier, parts);
        });
    } catch (const Error&) {
        if (keeps_list) remove_parts(name, parts, earlier);
        ranks.barrier();
        throw;
    }
}

LocalMesh load_subdomains(const std::string& name, const CommunicatorPtr& ranks) {
    Bytes list;
    together(*ranks, [&] {
        if (ranks->rank() == 0) list = to_bytes<std::uint64_t>(read_with(list_path(name), parse_part_list));
    });
    ranks->broadcast(list, 0);
    const Checksums parts = from_bytes<std::uint64_t>(list);
    if (std::ssize(parts) != ranks->size())
        throw Error(fmt::format("`{}` was saved by {} rank{}, and cannot be loaded by {}", list_path(name),
                                parts.size(), parts.size() == 1 ? "" : "s", ranks->size()),
                    "load it on as many; `DmeshGather` and `DmeshScatter` then move it to others");
    LocalMesh local;
    together(*ranks, [&] {
        const std::uint64_t checksum = parts[ranks->rank()];
        local = read_with(part_path(name, ranks->rank(), checksum), [&](std::string_view bytes) {
            if (checksum_of(bytes) != checksum) fail("it is damaged");
            return parse_part(bytes, ranks->size(), ranks);
        });
    });
    return local;
}

} // namespace ritz
