// A web server on the loopback interface that gives set replies.
#pragma once

#include <map>
#include <string>
#include <thread>

namespace cordon::test {

class Server {
public:
    /// Each path's whole reply, from its status line on. The connection then closes.
    explicit Server(std::map<std::string, std::string> replies);
    ~Server();
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;

    std::string url(const std::string& path) const;
    static std::string ok(const std::string& body);

private:
    void serve() const;

    std::map<std::string, std::string> replies_;
    int socket_;
    int port_ = 0;
    std::thread thread_;
};

} // namespace cordon::test
