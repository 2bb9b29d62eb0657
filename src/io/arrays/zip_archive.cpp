#include "io/arrays/zip_archive.hpp"

#include "io/scanning/byte_scanner.hpp"

namespace ritz {
namespace {

constexpr std::string_view member_mark = "PK\3\4", entry_mark = "PK\1\2", end_mark = "PK\5\6";
constexpr std::size_t end_record_bytes = 22;
constexpr std::uint16_t zip_version = 20;

template <class Number>
void put(std::string& bytes, std::initializer_list<std::size_t> numbers) {
    for (const std::size_t number : numbers) append_bytes(bytes, static_cast<Number>(number), std::endian::little);
}

[[noreturn]] void reject_damaged(const std::string& path) {
    throw Error(fmt::format("`{}` is truncated or damaged", path), "use an earlier copy, or save it again");
}

ByteScanner scanner_after(std::string_view mark, std::size_t position, const std::string& path,
                          std::string_view bytes) {
    if (position > bytes.size() || !bytes.substr(position).starts_with(mark)) reject_damaged(path);
    ByteScanner scanner(path, bytes, std::endian::native != std::endian::little);
    scanner.skip(position + mark.size());
    return scanner;
}

std::string_view content_at(std::size_t position, std::size_t size, const std::string& path, std::string_view bytes) {
    ByteScanner member = scanner_after(member_mark, position, path, bytes);
    member.skip(22); // what the directory repeats
    const std::size_t name_bytes = member.read<std::uint16_t>();
    const std::size_t extra_bytes = member.read<std::uint16_t>();
    member.skip(name_bytes + extra_bytes + size);
    return bytes.substr(member.position() - size, size);
}

} // namespace

std::uint32_t crc32_of(std::string_view bytes) {
    static constexpr auto remainders = [] {
        std::array<std::uint32_t, 256> table{};
        for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
            table[byte] = byte;
            for (int bit = 0; bit < 8; ++bit)
                table[byte] = (table[byte] >> 1) ^ (table[byte] % 2 != 0 ? 0xEDB88320 : 0);
        }
        return table;
    }();
    std::uint32_t remainder = UINT32_MAX;
    for (const unsigned char byte : bytes) remainder = remainders[(remainder ^ byte) & 0xFF] ^ (remainder >> 8);
    return ~remainder;
}

void ZipWriter::add(std::string_view name, std::string_view content) {
    constexpr std::size_t room_for_headers = 1024, first_day_of_1980 = 0x21;
    if (members_.size() + directory_.size() + content.size() + room_for_headers > UINT32_MAX || ++count_ == UINT16_MAX)
        throw Error("one file cannot hold more than 4 GB, or more than 65534 arrays", "save them in several files");
    std::string shared;
    put<std::uint16_t>(shared, {zip_version, /*flags*/ 0, /*compression*/ 0, /*time*/ 0, first_day_of_1980});
    put<std::uint32_t>(shared, {crc32_of(content), content.size(), content.size()});
    put<std::uint16_t>(shared, {name.size(), /*extra fields*/ 0});

    directory_ += entry_mark;
    put<std::uint16_t>(directory_, {zip_version});
    directory_ += shared;
    put<std::uint16_t>(directory_, {/*comment*/ 0, /*disk*/ 0, /*attributes*/ 0, 0, 0});
    put<std::uint32_t>(directory_, {members_.size()});
    directory_ += name;
    members_.append(member_mark).append(shared).append(name).append(content);
}

std::string ZipWriter::finish() && {
    const std::size_t start = members_.size();
    members_.append(directory_).append(end_mark);
    put<std::uint16_t>(members_, {/*disks*/ 0, 0, count_, count_});
    put<std::uint32_t>(members_, {directory_.size(), start});
    put<std::uint16_t>(members_, {/*comment*/ 0});
    return std::move(members_);
}

std::map<std::string, std::string_view> read_zip(const std::string& path, std::string_view bytes) {
    ByteScanner end = scanner_after(end_mark, bytes.size() - end_record_bytes, path, bytes);
    end.skip(6); // disks
    const int count = end.read<std::uint16_t>();
    end.skip(4); // the directory's size
    std::size_t position = end.read<std::uint32_t>();
    std::size_t total_bytes = 0;
    std::map<std::string, std::string_view> members;
    for (int number = 0; number < count; ++number) {
        ByteScanner entry = scanner_after(entry_mark, position, path, bytes);
        entry.skip(6); // versions and flags
        if (entry.read<std::uint16_t>() != 0)
            throw Error(fmt::format("`{}` is compressed", path), "write it with `numpy.savez`");
        entry.skip(4); // time and date
        const auto checksum = entry.read<std::uint32_t>();
        const std::size_t size = entry.read<std::uint32_t>();
        entry.skip(4); // the size again
        const std::size_t name_bytes = entry.read<std::uint16_t>();
        const std::size_t extra_bytes = entry.read<std::uint16_t>();
        const std::size_t comment_bytes = entry.read<std::uint16_t>();
        entry.skip(8); // disk and attributes
        const std::string_view content = content_at(entry.read<std::uint32_t>(), size, path, bytes);
        total_bytes += size;
        if (total_bytes > bytes.size() || crc32_of(content) != checksum) reject_damaged(path);
        members.emplace(bytes.substr(entry.position(), name_bytes), content);
        position = entry.position() + name_bytes + extra_bytes + comment_bytes;
    }
    return members;
}

} // namespace ritz
