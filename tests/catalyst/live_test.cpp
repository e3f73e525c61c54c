#include <QDeadlineTimer>
#include <QProcess>
#include <QTest>
#include <map>
#include <set>

#include "catalyst/sender.hpp"
#include "tests/catalyst/private_network.hpp"
#include "tests/output/drifting_blob.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

const bool in_private_network = enter_private_network();

/// A pvpython that waits for the run.
class Client {
 public:
  explicit Client(const char* mode) {
    process_.start("pvpython", {"--disable-registry", TEST_FOLDER "/live_client.py", "22222", mode});
  }
  ~Client() {
    process_.kill();
    process_.waitForFinished();
  }

  void read() {
    process_.waitForReadyRead(20);
    while (process_.canReadLine()) {
      const QList<QByteArray> words = process_.readLine().trimmed().split(' ');
      listening = listening || words[0] == "listening";
      if (words[0] == "frame" && words[3] == "70") cells_by_step[words[1].toLong()] = words[2].toLong();
    }
  }

  bool listening = false;
  std::map<long, long> cells_by_step;

 private:
  QProcess process_;
};

/// Steps, slowly enough to leave the other processes room, until `done`. False after two minutes.
template <typename Done>
bool step_until(Run& run, Client& client, Done done) {
  for (const QDeadlineTimer deadline(120000); !done() && !deadline.hasExpired(); client.read()) run.step();
  return done();
}

}  // namespace

class LiveTest : public QObject {
  Q_OBJECT

 private slots:
  void initTestCase() {
    if (!in_private_network)
      QSKIP("ParaView would listen on every interface, and no private network is allowed");
  }

  void clients_come_and_go() {
    CatalystOptions options;
    options.live = default_live_address;
    options.live_every = 3;
    const auto sender = start_catalyst(options);
    Recorder seen;
    Run run(blob_case({"time.end=1000"}), {std::nullopt, false, false, 1, {sender.get(), &seen}});
    run.step();
    QVERIFY(sender->status().live == LiveState::waiting);

    for (const bool then_pause : {false, true}) {
      Client client(then_pause ? "pause" : "watch");
      const auto has_seen_enough = [&] {
        std::set<long> sizes;
        for (const auto& [step, cells] : client.cells_by_step) sizes.insert(cells);
        return then_pause ? !sizes.empty() && sender->status().live == LiveState::paused : sizes.size() >= 3;
      };
      QVERIFY(step_until(run, client, has_seen_enough));
      for (const auto& [step, cells] : client.cells_by_step) QCOMPARE(cells, seen.records.at(step).cells);
      if (!then_pause) continue;
      for (int step = 0; step < 30; ++step) run.step();
      QVERIFY(sender->status().live == LiveState::paused && run.status() == RunStatus::running);
      run.stop();
    }
    QVERIFY(sender->status().live == LiveState::off);
    for (const std::string& warning : seen.warnings) QFAIL(warning.c_str());
  }

  void the_run_follows_a_pause_when_asked() {
    auto client = std::make_unique<Client>("pause");
    QVERIFY(QTest::qWaitFor([&] { return client->read(), client->listening; }, 120000));
    std::unique_ptr<CatalystSender> sender;
    int polls_while_paused = 0;
    CatalystOptions options;
    options.live = default_live_address;
    options.live_every = 1;
    options.follow_pause = true;
    // The waiting run asks this again and again; after a while, ParaView is killed.
    options.interrupted = [&] {
      if (sender->status().live == LiveState::paused && ++polls_while_paused == 25) client.reset();
      return false;
    };
    sender = start_catalyst(options);
    Run run(blob_case({"time.end=1000"}), {std::nullopt, false, false, 1, {sender.get()}});
    QVERIFY(sender->status().live == LiveState::connected);
    for (int step = 0; client && step < 3000; ++step) {
      const bool had_paused = polls_while_paused > 0;
      run.step();
      QVERIFY(!had_paused);
    }
    QVERIFY(!client);
    run.step();
    QVERIFY(run.status() == RunStatus::running);
  }
};

QTEST_GUILESS_MAIN(LiveTest)
#include "live_test.moc"
