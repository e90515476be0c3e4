#include "support/server.hpp"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdlib>
#include <stdexcept>

namespace cordon::test {

Server::Server(std::map<std::string, std::string> replies)
    : replies_(std::move(replies)), socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    setenv("no_proxy", "127.0.0.1", 1); // Or libcurl would ask the user's proxy for this server.
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t size = sizeof address;
    auto* const general = reinterpret_cast<sockaddr*>(&address);
    if (socket_ < 0 || bind(socket_, general, size) != 0 || listen(socket_, 4) != 0 ||
        getsockname(socket_, general, &size) != 0) {
        throw std::runtime_error("cannot listen on the loopback interface");
    }
    port_ = ntohs(address.sin_port);
    thread_ = std::thread([this] { serve(); });
}

Server::~Server() {
    shutdown(socket_, SHUT_RDWR);
    thread_.join();
    close(socket_);
}

std::string Server::url(const std::string& path) const {
    return "http://127.0.0.1:" + std::to_string(port_) + path;
}

std::string Server::ok(const std::string& body) {
    return "HTTP/1.1 200 OK\r\nContent-Length: " + std::to_string(body.size()) + "\r\n\r\n" + body;
}

void Server::serve() const {
    for (int client = 0; (client = accept(socket_, nullptr, nullptr)) >= 0; close(client)) {
        std::string request;
        for (char byte = 0; !request.ends_with("\r\n\r\n") && read(client, &byte, 1) == 1;) {
            request += byte;
        }
        for (const auto& [path, reply] : replies_) {
            if (request.starts_with("GET " + path + ' ')) {
                // Unless told, the client may send its next request down the closing connection.
                std::string sent = reply;
                if (const std::size_t end = sent.find("\r\n"); end != std::string::npos) {
                    sent.insert(end, "\r\nConnection: close");
                }
                send(client, sent.data(), sent.size(), MSG_NOSIGNAL);
            }
        }
    }
}

} // namespace cordon::test
