cordon_layer(cordon::sdk fmt::fmt Threads::Threads)
